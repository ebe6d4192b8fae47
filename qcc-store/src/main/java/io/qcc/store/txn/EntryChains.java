package io.qcc.store.txn;

import io.qcc.api.Keys;
import io.qcc.store.core.TableHandle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import io.qcc.store.table.UniqueColumns;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Orders those entries of an ordered log that share no key, but can still make each other fail.
 *
 * <p>Two accumulators of a row do not conflict, and nor do the writers of two rows. But if together
 * they pass a bound or repeat a value, the one that commits second fails, and that must be the
 * later entry. What an entry will add or set is not known until its body has run. By then it holds
 * its keys and a worker, and to wait for an earlier entry could deadlock: a blocking transaction
 * may be queued behind this one and ahead of that. So the order is fixed when it is submitted.
 *
 * <p>A <i>chain</i> is one more key that such entries write, and that no other transaction names.
 * Each accumulated row has one, even with no CHECK, since a sum can overflow. So has each table
 * whose rows can clash. The executor then starts each entry after the one before it in the chain
 * has been logged, be it as a failure. So a crash leaves a prefix of each chain, and replay finds
 * the state that the first run would have.
 */
final class EntryChains {
  /** The key code of a table's chain. It is far from the stripes, and from users' keys. */
  private static final long TABLE_CODE = Long.MIN_VALUE / 4;

  private final Declaration declared;

  /** The declared keys and the chains, once there is a chain. */
  private @Nullable Keys chained;

  private EntryChains(Declaration declared) {
    this.declared = declared;
  }

  /** Returns the keys by which the executor is to order an entry. */
  static Keys keysOf(Declaration declared) {
    return new EntryChains(declared).collect();
  }

  /** Whether an entry that writes some rows of a table can change the outcome of one on others. */
  private static boolean isChained(Layout table) {
    return !table.uniques.isEmpty();
  }

  /** Whether an entry can repeat a value by accumulating alone. */
  private static boolean hasUniqueNumber(Layout table) {
    return table.uniques.stream()
        .map(UniqueColumns::columns)
        .flatMapToInt(IntStream::of)
        .anyMatch(column -> !table.isKey(column) && Addend.isExact(table.types[column]));
  }

  private Keys collect() {
    for (int number = 0; number < declared.tableCount(); number++) {
      TableHandle table = declared.table(number);
      if (isChained(table.keyLayout) && mayClashIn(number)) {
        write(table.keyBase + TABLE_CODE);
      }
    }
    for (int slot = 0; slot < declared.size(); slot++) {
      if (declared.isAccumulate(slot)) {
        long row =
            declared.table(declared.slots.tableNumberOf(slot)).keyBase
                + declared.slots.codes()[slot];
        // With no room for one more key, to write the row itself orders its accumulators too.
        write(keys().size() < Keys.MAX_SIZE ? ~row : row);
      }
    }
    return keys();
  }

  private boolean mayClashIn(int number) {
    TableHandle table = declared.table(number);
    return declared.writes(table)
        && (declared.mayAppend(number)
            || IntStream.range(0, declared.size())
                .anyMatch(
                    slot -> declared.slots.tableNumberOf(slot) == number && declared.isWrite(slot))
            || hasUniqueNumber(table.keyLayout));
  }

  private Keys keys() {
    return chained != null ? chained : declared.keys();
  }

  private void write(long id) {
    if (chained == null) {
      chained = Keys.create().addAll(declared.keys());
    }
    if (chained.size() == Keys.MAX_SIZE && chained.positionOf(id) < 0) {
      throw Refusal.LIMIT_EXCEEDED.of("An entry of the log has too many rows: split it");
    }
    chained.write(id);
  }
}
