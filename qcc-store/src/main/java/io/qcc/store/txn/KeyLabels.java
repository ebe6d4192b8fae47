package io.qcc.store.txn;

import io.qcc.store.table.Layout;
import io.qcc.store.table.RowKey;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says, in a user's words, what the scheduler's keys of a declaration stand for. */
final class KeyLabels {
  private KeyLabels() {}

  /** Returns the row, the prefix or the table that a key stands for, or null for another's key. */
  static @Nullable String of(Declaration declared, long id) {
    KeySlots slots = declared.slots;
    int slot = slots.keys.positionOf(id);
    if (slot < 0) {
      return null;
    }
    int number = slots.tableNumberOf(slot);
    long code = slots.codes()[slot];
    Layout layout = declared.table(number).keyLayout;
    if (slots.isRow(slot)) {
      return layout.describe(slots.keyOf(slot));
    } else if (TableStripes.isStripe(code)) {
      return layout.describe(new RowKey());
    }
    return keysAndPrefixes(declared, number)
        .flatMap(key -> IntStream.rangeClosed(1, key.length()).mapToObj(key::prefix))
        .filter(key -> Prefixes.codeOf(key, true) == code || Prefixes.codeOf(key, false) == code)
        .findFirst()
        .map(layout::describe)
        .orElse(null);
  }

  private static Stream<RowKey> keysAndPrefixes(Declaration declared, int number) {
    KeySlots slots = declared.slots;
    return Stream.concat(
        Stream.ofNullable(declared.prefixes())
            .flatMap(prefixes -> prefixes.all().keySet().stream())
            .filter(name -> name.tableNumber() == number)
            .map(Prefixes.Name::prefix),
        IntStream.range(0, slots.size())
            .filter(slot -> slots.isRow(slot) && slots.tableNumberOf(slot) == number)
            .mapToObj(slots::keyOf));
  }
}
