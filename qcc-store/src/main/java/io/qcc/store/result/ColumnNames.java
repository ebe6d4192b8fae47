package io.qcc.store.result;

import io.qcc.store.schema.Schema;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** Finds the columns of one result by their names. Immutable. */
final class ColumnNames {
  private static final int AMBIGUOUS = -1;

  private final List<String> names;
  private final UnaryOperator<String> normalizer;
  private final Map<String, Integer> indexes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  /** Two names match if the normalizer makes them equal but for their letter case. */
  ColumnNames(List<Schema.Field> columns, UnaryOperator<String> normalizer) {
    this.names = columns.stream().map(Schema.Field::name).toList();
    this.normalizer = normalizer;
    for (int index = 0; index < names.size(); index++) {
      indexes.merge(normalizer.apply(names.get(index)), index, (first, second) -> AMBIGUOUS);
    }
  }

  /**
   * Returns the index of the one column that matches a name.
   *
   * @param purpose what a refusal says after the name
   */
  int indexOf(String name, String purpose) {
    Integer index = indexes.get(normalizer.apply(name));
    if (index == null) {
      throw Refusal.UNDEFINED_COLUMN.of(
          "The result has no column " + name + purpose + Spelling.suggest(name, names));
    } else if (index == AMBIGUOUS) {
      throw Refusal.AMBIGUOUS_COLUMN.of(
          "The result has more than one column " + name + purpose + ": rename one with AS");
    }
    return index;
  }
}
