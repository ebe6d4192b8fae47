package io.qcc.sim.history;

import static io.qcc.sim.history.Trace.ACCUMULATE;
import static io.qcc.sim.history.Trace.READ;
import static io.qcc.sim.history.Trace.WRITE;

import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The random keys and ranges of one transaction, which may overlap. It works out for itself what
 * they allow on each row, so that a mistake in {@link Keys} shows too.
 */
final class Declaration {
  private static final long WIDE = 1L << 32;

  /** From here on there is a long gap between the rows of a space. */
  private static final long GAP = 1L << 20;

  private final int[] modes = new int[Rows.COUNT];
  private final List<Part> parts = new ArrayList<>();
  private final SplittableRandom random;
  private final Flaw flaw;

  /** One key or range, as each of the two interfaces takes it. */
  private record Part(Consumer<Keys> inKeys, Consumer<Transaction> inTransaction) {}

  Declaration(SplittableRandom random, Flaw flaw) {
    this.random = random;
    this.flaw = flaw;
  }

  /** Adds up to that many keys and ranges. */
  Declaration addRandom(Mix mix, int most) {
    for (int left = 1 + random.nextInt(most); left > 0; left--) {
      if (mix.hasRanges && random.nextInt(3) == 0) {
        addRange(Rows.PLAIN + random.nextInt(Rows.COUNT - Rows.PLAIN), random.nextBoolean());
      } else {
        int row = random.nextInt(mix.hasRanges ? Rows.COUNT : Rows.PLAIN);
        int mode = random.nextBoolean() ? READ : WRITE;
        addKey(row, mix.accumulates && random.nextInt(3) == 0 ? ACCUMULATE : mode);
      }
    }
    if (mix.hasRanges && random.nextInt(100) == 0) {
      pad();
    }
    return this;
  }

  Declaration addKey(int row, int mode) {
    modes[row] |= mode;
    int declared = declaredMode(mode);
    if (declared == 0) {
      return this;
    } else if (row >= Rows.PLAIN) {
      declareKey(Rows.SPACES.get(Rows.space(row)), Rows.point(row), declared);
    } else if (row % 4 == 3) {
      declareKey("row " + row, declared);
    } else {
      declareKey(row, declared);
    }
    return this;
  }

  /** Returns the rows and their modes, in the form of {@link Trace#accesses}. */
  int[] accesses() {
    return IntStream.range(0, Rows.COUNT)
        .filter(row -> modes[row] != 0)
        .map(row -> Trace.access(row, modes[row]))
        .toArray();
  }

  /** Replaces the content of the set. */
  Keys declareIn(Keys keys) {
    keys.clear();
    parts.forEach(part -> part.inKeys.accept(keys));
    return keys;
  }

  void declareIn(Transaction txn) {
    for (Part part : parts) {
      if (random.nextInt(4) == 0) {
        Keys keys = Keys.create();
        part.inKeys.accept(keys);
        txn.declare(keys);
      } else {
        part.inTransaction.accept(txn);
      }
    }
  }

  private void addRange(int someRow, boolean write) {
    int space = Rows.space(someRow);
    int end = Rows.first(space) + Rows.PER_SPACE;
    boolean whole = random.nextInt(12) == 0;
    int first = whole ? Rows.first(space) : someRow;
    int last = whole ? end - 1 : Math.min(end - 1, first + random.nextInt(4));
    for (int row = first; row <= last; row++) {
      modes[row] |= write ? WRITE : READ;
    }
    long from = Rows.from(first, random) + (flaw == Flaw.RANGES_START_LATE ? 1 : 0);
    long to = Rows.to(last, random) - (flaw == Flaw.RANGES_END_EARLY ? 1 : 0);
    if (flaw != Flaw.WIDE_RANGES_UNDECLARED || Long.compareUnsigned(to - from, WIDE) < 0) {
      KeySpace declared = Rows.SPACES.get(flaw == Flaw.RANGES_IN_ANOTHER_SPACE ? 1 - space : space);
      declareRange(declared, from, to, write && flaw != Flaw.WRITTEN_RANGES_DECLARED_READ);
    }
  }

  /** Adds many keys and ranges that cover no row, since a large set takes other paths. */
  private void pad() {
    for (int left = random.nextInt(800); left > 0; left--) {
      KeySpace space = Rows.SPACES.get(random.nextInt(Rows.SPACES.size()));
      long from = GAP + random.nextLong(GAP);
      if (random.nextBoolean()) {
        declareRange(space, from, from + random.nextInt(200), random.nextBoolean());
      } else {
        declareKey(space, from, 1 + random.nextInt(WRITE));
      }
    }
  }

  private int declaredMode(int mode) {
    if (mode == READ && flaw == Flaw.READS_UNDECLARED) {
      return 0;
    } else if ((mode == READ && flaw == Flaw.READS_DECLARED_ACCUMULATED)
        || (mode == WRITE && flaw == Flaw.WRITES_DECLARED_ACCUMULATED)) {
      return ACCUMULATE;
    }
    return mode == ACCUMULATE && flaw == Flaw.ACCUMULATIONS_DECLARED_READ ? READ : mode;
  }

  private void declareKey(long key, int mode) {
    parts.add(
        switch (mode) {
          case READ -> new Part(keys -> keys.read(key), txn -> txn.read(key));
          case WRITE -> new Part(keys -> keys.write(key), txn -> txn.write(key));
          default -> new Part(keys -> keys.accumulate(key), txn -> txn.accumulate(key));
        });
  }

  private void declareKey(Object key, int mode) {
    parts.add(
        switch (mode) {
          case READ -> new Part(keys -> keys.read(key), txn -> txn.read(key));
          case WRITE -> new Part(keys -> keys.write(key), txn -> txn.write(key));
          default -> new Part(keys -> keys.accumulate(key), txn -> txn.accumulate(key));
        });
  }

  private void declareKey(KeySpace space, long key, int mode) {
    parts.add(
        switch (mode) {
          case READ -> new Part(keys -> keys.read(space, key), txn -> txn.read(space, key));
          case WRITE -> new Part(keys -> keys.write(space, key), txn -> txn.write(space, key));
          default ->
              new Part(keys -> keys.accumulate(space, key), txn -> txn.accumulate(space, key));
        });
  }

  private void declareRange(KeySpace space, long from, long to, boolean write) {
    parts.add(
        write
            ? new Part(
                keys -> keys.writeRange(space, from, to), txn -> txn.writeRange(space, from, to))
            : new Part(
                keys -> keys.readRange(space, from, to), txn -> txn.readRange(space, from, to)));
  }
}
