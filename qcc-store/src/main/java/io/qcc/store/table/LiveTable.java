package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A table that is being written, inside guards for writing. Its callers keep the writers of one row
 * apart. Only the key index and the free positions take locks.
 *
 * <p>It starts as a private <i>fork</i> of an image. Until it is published, the image's pages that
 * it replaces are only noted, since the table that it was forked from still holds them.
 */
public final class LiveTable extends TableState {
  private final Pager pager;
  private final Retirer retirer;
  private final Vacancies vacancies;
  private final LongAdder rowCount = new LongAdder();
  private final Object indexLock = new Object();

  private LiveTable(TableImage image, Pager pager, Retirer retirer, Vacancies vacancies) {
    super(
        image.id,
        image.layout,
        shared(image.columns, retirer),
        image.live.share(retirer),
        image.index.share(retirer),
        image.firstKey);
    this.pager = pager;
    this.retirer = retirer;
    this.vacancies = vacancies;
    rowCount.add(image.rowCount);
    homeRun = image.homeRun;
  }

  /**
   * Forks an image that was cut at the end of a generation.
   *
   * @param origin the table that it is of, unchanged since; or null to search for free positions
   */
  public static LiveTable fork(
      TableImage image, long generation, @Nullable LiveTable origin, Pager pager) {
    Vacancies vacancies = origin != null ? origin.vacancies.copy() : findVacancies(image, pager);
    return new LiveTable(image, pager, new Retirer(pager, generation), vacancies);
  }

  /** Call when it has taken its origin's place. */
  public void publish() {
    retirer.publish();
  }

  public boolean isPublished() {
    return retirer.forkedAt < 0;
  }

  /** Gives up the pages that are its own: all of them, once it has been published. */
  public void discard() {
    pages().forEach(retirer);
  }

  /** Call in a cut. */
  public TableImage freeze() {
    return new TableImage(
        id,
        layout,
        shared(columns, TableImage.READ_ONLY),
        live.share(TableImage.READ_ONLY),
        index.share(TableImage.READ_ONLY),
        firstKey,
        homeRun,
        end(),
        rowCount.intValue());
  }

  @Override
  public int end() {
    return vacancies.end();
  }

  /** Returns a position for a new row. */
  public int allocate(boolean shared) {
    return shared && !layout.hasKey() ? vacancies.takeToAppend() : vacancies.take();
  }

  /** Takes back an allocated position that was never written. */
  public void giveBack(int position) {
    vacancies.free(position);
  }

  public int indexPages() {
    return index.slots.pageCount();
  }

  /** Returns how many rows are to be added one by one before {@link #appendPage} may be called. */
  public int rowsBeforeNextPage() {
    return vacancies.beforeNextPage();
  }

  /** Fills an allocated position from a row that starts at {@code at}. */
  public void insert(int position, long[] cells, @Nullable Object[] objects, int at) {
    for (int column = 0; column < columns.length; column++) {
      write(position, column, cells, objects, at);
    }
    live.write(position, 1);
    rowCount.increment();
    if (layout.hasKey()) {
      addToIndex(position);
    }
  }

  /**
   * For a fork: adds a whole page of rows at the end, by column. If there is a key, {@link
   * #addToIndex} must follow for each.
   */
  public void appendPage(long[][] cells, @Nullable Object[][] objects) {
    int number = vacancies.takePage() >>> Page.SHIFT;
    for (int column = 0; column < columns.length; column++) {
      columns[column].writePage(number, cells[column], objects[column]);
    }
    long[] ones = new long[Page.CELLS];
    Arrays.fill(ones, 1);
    live.writePage(number, ones, new Object[0]);
    rowCount.add(Page.CELLS);
  }

  public void write(int position, int column, long[] cells, @Nullable Object[] objects, int at) {
    if (columns[column].holdsObjects) {
      columns[column].writeObject(position, objects[at + column]);
    } else {
      columns[column].write(position, cells[at + column]);
    }
  }

  /** Call only once the deletion has its place in the log, since the position may be reused. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // under the lock
  public void delete(int position) {
    if (layout.hasKey()) {
      synchronized (indexLock) {
        homeRun = Math.min(homeRun, position);
        index.remove(keyCellAt(position), position);
      }
    }
    for (ColumnPages column : columns) {
      if (column.holdsObjects) {
        column.writeObject(position, null);
      } else {
        column.write(position, Page.NULL);
      }
    }
    live.write(position, Page.NULL);
    rowCount.decrement();
    vacancies.free(position);
  }

  /** Makes a row that has been written findable by its key. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // under the lock
  public void addToIndex(int position) {
    long cell = keyCellAt(position);
    synchronized (indexLock) {
      if (layout.hasCellKey && firstKey == Page.NULL) {
        // NULL means "not set", so the one key that would give it is simply not at home.
        firstKey = cell - position == Page.NULL ? 0 : cell - position;
      }
      if (layout.hasCellKey && cell - firstKey == position) {
        homeRun = position == homeRun ? position + 1 : homeRun;
        return;
      } else if (index.isFull()) {
        KeyIndex full = index;
        index = full.rebuiltIn(TableImage.emptyColumn(pager, false, retirer));
        full.slots.pages().forEach(retirer);
      }
      index.add(cell, position);
    }
  }

  /**
   * Whether a row below a position has the key. Those from there on are written but not indexed
   * yet, so one of them that is at home must not hide the rest.
   */
  public boolean hasEarlier(RowKey key, int position) {
    int found = positionOf(key);
    return found >= 0
        && (found < position
            || index.positionOf(layout.cellOf(key), layout.restOf(key), this) >= 0);
  }

  void takeExactly(int position) {
    vacancies.takeExactly(position);
  }

  private long keyCellAt(int position) {
    if (layout.hasCellKey) {
      return columns[layout.keyColumns[0]].cell(position);
    }
    RowKey key = keyAt(position, layout.keyColumns);
    Decoder.require(key != null);
    return Objects.requireNonNull(key).hash;
  }

  private static ColumnPages[] shared(ColumnPages[] columns, Consumer<Page> retirer) {
    ColumnPages[] shared = new ColumnPages[columns.length];
    Arrays.setAll(shared, column -> columns[column].share(retirer));
    return shared;
  }

  private static Vacancies findVacancies(TableImage image, Pager pager) {
    RoaringBitmap free = new RoaringBitmap();
    if (image.rowCount < image.end()) {
      free.add(0L, image.end());
      image.forEachRow(pager, free::remove);
    }
    return new Vacancies(free, image.end());
  }

  private static final class Retirer implements Consumer<Page> {
    private final Pager pager;
    private final List<Page> superseded = new ArrayList<>();

    /** Pages up to this generation are the origin's. Below all, once published. */
    private volatile long forkedAt;

    Retirer(Pager pager, long forkedAt) {
      this.pager = pager;
      this.forkedAt = forkedAt;
    }

    @Override
    public void accept(Page page) {
      if (ColumnPages.isBornAfter(page, forkedAt)) {
        pager.retire(page);
      } else {
        superseded.add(page);
      }
    }

    void publish() {
      forkedAt = -1;
      superseded.forEach(pager::retire);
      superseded.clear();
    }
  }
}
