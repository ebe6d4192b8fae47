package io.qcc.store.btree;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A view of one page as a node of a tree. It is valid until the guard in which it was opened ends.
 * The layout is a slotted page, and is part of the file format:
 *
 * <pre>
 * | header | a slot for each entry, in order | free | the entries' words, in any order |
 * </pre>
 *
 * <p>A slot has the entry's row id, and the offset and number of its words. In an inner node, the
 * child's page number follows those words.
 */
final class Node {
  /** A key is cut to this many words, so that a node has room for at least 30 entries. */
  static final int MAX_KEY_WORDS = 64;

  // These are the cells of the header. A leaf's level is 0, and the heap is where the words start.
  private static final int COUNT = 0;
  private static final int LEVEL = 1;
  private static final int HEAP = 2;
  private static final int USED = 3;

  /** The index after the entry last added, and how many in a row came just after the one before. */
  private static final int NEXT_IN_RUN = 4;

  private static final int RUN = 5;
  private static final int SLOTS = 6;

  /** The cells that slots and words may take. */
  static final int CAPACITY = Page.CELLS - SLOTS;

  /** A node is split and not compacted for less than this, or each change would compact it. */
  private static final int LEAST_GAIN = CAPACITY / 16;

  private static final int LENGTH_BITS = 7;
  private static final int ROW_SHIFT = LENGTH_BITS + Page.SHIFT;

  private final ColumnPages pages;
  private int number;
  private long @Nullable [] plain;
  private PackedPage packed = PackedPage.NULLS;

  Node(ColumnPages pages) {
    this.pages = pages;
  }

  Node open(int pageNumber) {
    number = pageNumber;
    plain = pages.cellsToRead(pageNumber);
    packed = plain == null ? pages.packed(pageNumber) : PackedPage.NULLS;
    return this;
  }

  /** Makes an empty node of a page, whatever that held. */
  Node create(int pageNumber, int level) {
    number = pageNumber;
    long[] cells = cellsToWrite();
    Arrays.fill(cells, 0);
    cells[LEVEL] = level;
    cells[HEAP] = Page.CELLS;
    return this;
  }

  /** Makes a page a copy of another node. */
  Node copy(int pageNumber, Node other) {
    number = pageNumber;
    Arrays.setAll(cellsToWrite(), other::cell);
    return this;
  }

  int number() {
    return number;
  }

  int count() {
    return (int) cell(COUNT);
  }

  int level() {
    return (int) cell(LEVEL);
  }

  boolean isLeaf() {
    return level() == 0;
  }

  /** Returns the cells that the entries take. */
  int used() {
    return (int) cell(USED);
  }

  int rowId(int index) {
    return rowIdIn(cell(SLOTS + index));
  }

  long firstWord(int index) {
    return cell(offsetIn(cell(SLOTS + index)));
  }

  int child(int index) {
    long slot = cell(SLOTS + index);
    return (int) cell(offsetIn(slot) + lengthIn(slot));
  }

  boolean isCut(int index) {
    return lengthIn(cell(SLOTS + index)) == MAX_KEY_WORDS;
  }

  /** Sets {@code key} to as much of an entry as the node keeps, and returns it. */
  SortKey read(int index, SortKey key) {
    long slot = cell(SLOTS + index);
    key.clear();
    for (int i = 0; i < lengthIn(slot); i++) {
      key.addWord(cell(offsetIn(slot) + i));
    }
    return key.at(rowIdIn(slot));
  }

  /** Compares the words that it keeps of an entry with as many of a key's. */
  int compareWords(int index, SortKey key) {
    long slot = cell(SLOTS + index);
    int common = Math.min(lengthIn(slot), key.length);
    for (int i = 0; i < common; i++) {
      long word = cell(offsetIn(slot) + i);
      if (word != key.words[i]) {
        return Long.compare(word, key.words[i]);
      }
    }
    return 0;
  }

  /** Returns whether it has entries, and its header and slots agree and stay within the page. */
  boolean isSound() {
    long heap = cell(HEAP);
    if (cell(COUNT) <= 0 || cell(COUNT) > CAPACITY || heap < SLOTS + count() || heap > Page.CELLS) {
      return false;
    }
    int used = 0;
    for (int index = 0; index < count(); index++) {
      long slot = cell(SLOTS + index);
      int size = sizeOf(lengthIn(slot));
      if (lengthIn(slot) == 0
          || lengthIn(slot) > MAX_KEY_WORDS
          || offsetIn(slot) < heap
          || offsetIn(slot) + size - 1 > Page.CELLS) {
        return false;
      }
      used += size;
    }
    return used == cell(USED) && used + gap() <= CAPACITY;
  }

  /** Returns how many entries in a row have been added each just after the last, up to an index. */
  int runBefore(int index) {
    return cell(NEXT_IN_RUN) == index ? (int) cell(RUN) : 0;
  }

  boolean hasRoomFor(int keyWords) {
    int size = sizeOf(Math.min(keyWords, MAX_KEY_WORDS));
    return gap() >= size || CAPACITY - used() >= size + LEAST_GAIN;
  }

  /** Adds an entry, for which the node must have space. A leaf ignores the child. */
  void insert(int index, SortKey key, int child) {
    long[] cells = cellsToWrite();
    int length = Math.min(key.length, MAX_KEY_WORDS);
    int size = sizeOf(length);
    if (gap() < size) {
      compact(cells);
    }
    assert gap() >= size;
    int offset = (int) cells[HEAP] - (size - 1);
    System.arraycopy(key.words, 0, cells, offset, length);
    if (!isLeaf()) {
      cells[offset + length] = child;
    }
    System.arraycopy(cells, SLOTS + index, cells, SLOTS + index + 1, count() - index);
    cells[SLOTS + index] = slotOf(key.rowId, offset, length);
    cells[RUN] = runBefore(index) + 1L;
    cells[NEXT_IN_RUN] = index + 1L;
    cells[HEAP] = offset;
    cells[USED] += size;
    cells[COUNT]++;
  }

  /** Adds another node's entries, from an index on, after its own. It overwrites {@code buffer}. */
  void appendFrom(Node other, int from, SortKey buffer) {
    for (int i = from; i < other.count(); i++) {
      insert(count(), other.read(i, buffer), isLeaf() ? 0 : other.child(i));
    }
    endRun(); // Entries that have only moved say nothing of those to come.
  }

  /** Forgets the run that {@link #runBefore} counts. */
  void endRun() {
    cellsToWrite()[RUN] = 0;
  }

  /** Removes the entries from one index up to another. Their words stay until a compaction. */
  void remove(int from, int to) {
    long[] cells = cellsToWrite();
    for (int i = from; i < to; i++) {
      cells[USED] -= sizeOf(lengthIn(cells[SLOTS + i]));
    }
    System.arraycopy(cells, SLOTS + to, cells, SLOTS + from, count() - to);
    cells[COUNT] -= to - from;
    if (cells[NEXT_IN_RUN] >= to) {
      cells[NEXT_IN_RUN] -= to - from;
    }
  }

  private void compact(long[] cells) {
    long[] before = cells.clone();
    int heap = Page.CELLS;
    for (int i = 0; i < count(); i++) {
      long slot = before[SLOTS + i];
      int words = sizeOf(lengthIn(slot)) - 1;
      heap -= words;
      System.arraycopy(before, offsetIn(slot), cells, heap, words);
      cells[SLOTS + i] = slotOf(rowIdIn(slot), heap, lengthIn(slot));
    }
    cells[HEAP] = heap;
  }

  private int gap() {
    return (int) cell(HEAP) - SLOTS - count();
  }

  /** Returns the cells that an entry takes, with its slot. */
  private int sizeOf(int keyWords) {
    return keyWords + (isLeaf() ? 1 : 2);
  }

  private long cell(int offset) {
    long[] cells = plain;
    return cells != null ? cells[offset] : packed.cell(offset);
  }

  private long[] cellsToWrite() {
    plain = pages.cellsToWrite(number);
    return Objects.requireNonNull(plain);
  }

  private static long slotOf(int rowId, int offset, int length) {
    return (long) rowId << ROW_SHIFT | (long) offset << LENGTH_BITS | length;
  }

  private static int rowIdIn(long slot) {
    return (int) (slot >> ROW_SHIFT);
  }

  private static int offsetIn(long slot) {
    return Page.offsetOf((int) (slot >> LENGTH_BITS));
  }

  private static int lengthIn(long slot) {
    return (int) slot & ((1 << LENGTH_BITS) - 1);
  }
}
