package io.qcc.bench.statement;

import io.qcc.bench.compare.LoopContender.Loop;
import io.qcc.bench.compare.Scratch;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The loops that time a {@link Page}, and their data, which is loaded when it is first needed. */
public final class Statements implements AutoCloseable {
  public static final int WRITERS = 4;

  private static final int ENTRIES_PER_ACCOUNT = 200;
  private static final int QUESTIONS = 2000;

  /** Who answers. SQLite writes every page that a commit changed, so it loads in larger ones. */
  public enum Engine {
    QCC(2000),
    SQLITE(500_000);

    private final int entriesPerLoad;

    Engine(int entriesPerLoad) {
      this.entriesPerLoad = entriesPerLoad;
    }
  }

  /** An engine's tables, which hold the entries below {@code nextId} while no writer runs. */
  private record Side(Engine engine, Bank bank, Scratch scratch, AtomicLong nextId) {}

  /** The parameters of a query, and SQLite's rows for them. */
  @SuppressWarnings("ArrayRecordComponent") // questions are never compared
  private record Question(Object[] parameters, List<Entry> answer) {}

  private final int entryCount;
  private final int accountCount;
  private final Map<Layout, List<Side>> loaded = new EnumMap<>(Layout.class);
  private final Map<Engine, Long> written = new EnumMap<>(Engine.class);

  public Statements(int entryCount) {
    this.entryCount = entryCount;
    this.accountCount = entryCount / ENTRIES_PER_ACCOUNT;
  }

  public int entryCount() {
    return entryCount;
  }

  /** Returns a loop of queries, each of which must give the rows that SQLite gave before. */
  public Loop idle(Page page, Engine engine) throws IOException, SQLException {
    return new Idle(page, side(page, engine));
  }

  /** Returns the same beside threads that post entries, for a page of the last entries. */
  public Loop besideWriters(Page page, Engine engine) throws IOException, SQLException {
    return new BesideWriters(page, side(page, engine));
  }

  /** Returns how many entries were posted beside the engine's last loop that had writers. */
  public long writtenBeside(Engine engine) {
    return written.getOrDefault(engine, 0L);
  }

  @Override
  public void close() throws IOException, SQLException {
    for (List<Side> sides : loaded.values()) {
      for (Side side : sides) {
        try (Scratch folder = side.scratch) {
          side.bank.close();
        }
      }
    }
  }

  private Side side(Page page, Engine engine) throws IOException, SQLException {
    Layout layout = page.layout();
    if (!loaded.containsKey(layout)) {
      loaded.put(layout, List.of(load(layout, Engine.QCC), load(layout, Engine.SQLITE)));
    }
    return sides(page).stream().filter(side -> side.engine == engine).findAny().orElseThrow();
  }

  private List<Side> sides(Page page) {
    return Objects.requireNonNull(loaded.get(page.layout()));
  }

  private Side load(Layout layout, Engine engine) throws IOException, SQLException {
    Scratch scratch = new Scratch();
    Bank bank =
        switch (engine) {
          case QCC -> new QccBank(scratch.folder(), layout);
          case SQLITE -> new SqliteBank(scratch.folder(), layout);
        };
    bank.execute(Layout.ACCOUNTS);
    bank.execute(
        IntStream.rangeClosed(0, accountCount)
            .mapToObj(id -> "(" + id + ", 'owner " + id + "')")
            .collect(Collectors.joining(", ", "insert into accounts values ", "")));
    Side side = new Side(engine, bank, scratch, new AtomicLong());
    fill(side, entryCount);
    layout.indexes().forEach(bank::execute);
    return side;
  }

  private void fill(Side side, long count) {
    while (side.nextId.get() < count) {
      long end = Math.min(count, side.nextId.get() + side.engine.entriesPerLoad);
      side.bank.post(
          LongStream.range(side.nextId.getAndSet(end), end).mapToObj(this::entry).toList());
    }
  }

  /** Brings both engines to the same entries, and asks SQLite about random accounts. */
  private List<Question> questions(Page page) throws IOException, SQLException {
    long count = sides(page).stream().mapToLong(side -> side.nextId.get()).max().orElseThrow();
    sides(page).forEach(side -> fill(side, count));
    Bank sqlite = side(page, Engine.SQLITE).bank;
    SplittableRandom random = new SplittableRandom(1);
    List<Question> questions = new ArrayList<>();
    while (questions.size() < QUESTIONS) {
      Entry entry = entry(random.nextInt(entryCount));
      if (page.concerns(entry)) {
        Object[] parameters = page.parametersFor(entry);
        questions.add(new Question(parameters, sqlite.query(page.sql(), parameters)));
      }
    }
    return questions;
  }

  /**
   * Tells whether a page is new entries of the account, the newest first, and then the earlier
   * page.
   */
  boolean follows(List<Entry> rows, List<Entry> earlier, long firstNewId) {
    int added = 0;
    long before = Long.MAX_VALUE;
    for (; added < rows.size() && rows.get(added).id() >= firstNewId; added++) {
      Entry row = rows.get(added);
      if (row.id() >= before
          || row.account() != earlier.get(0).account()
          || !row.equals(entry(row.id()))) {
        return false;
      }
      before = row.id();
    }
    int kept = Math.min(earlier.size(), Page.SIZE - added);
    return kept >= 0 && rows.subList(added, rows.size()).equals(earlier.subList(0, kept));
  }

  Entry entry(long id) {
    return Entry.numbered(id, accountCount);
  }

  private class Idle implements Loop {
    final Page page;
    final Side side;
    private final String sql;
    private final List<Question> questions;
    private int next;

    Idle(Page page, Side side) throws IOException, SQLException {
      this.page = page;
      this.side = side;
      this.sql = page.sql();
      this.questions = questions(page);
    }

    @Override
    public void step() throws SQLException {
      Question question = questions.get(next);
      next = (next + 1) % QUESTIONS;
      List<Entry> rows = side.bank.query(sql, question.parameters);
      if (!isRight(rows, question.answer)) {
        throw new IllegalStateException(
            side.engine + " gave " + rows + " for " + Arrays.toString(question.parameters));
      }
    }

    boolean isRight(List<Entry> rows, List<Entry> earlier) {
      return rows.equals(earlier);
    }
  }

  private final class BesideWriters extends Idle {
    private final long firstNewId;
    private final LongAdder posted = new LongAdder();

    BesideWriters(Page page, Side side) throws IOException, SQLException {
      super(page, side);
      this.firstNewId = side.nextId.get();
    }

    @Override
    public Runnable rival() {
      return () -> {
        side.bank.post(List.of(entry(side.nextId.getAndIncrement())));
        posted.increment();
      };
    }

    @Override
    public int rivalCount() {
      return WRITERS;
    }

    @Override
    boolean isRight(List<Entry> rows, List<Entry> earlier) {
      return follows(rows, earlier, firstNewId);
    }

    /** A page that lacks a new entry passes that check, so they are all asked for again. */
    @Override
    public void finish() throws IOException, SQLException {
      written.put(side.engine, posted.sum());
      Idle quiet = new Idle(page, side);
      for (int i = 0; i < QUESTIONS; i++) {
        quiet.step();
      }
    }
  }
}
