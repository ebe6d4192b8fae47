package io.qcc.store.load;

import io.qcc.store.csv.Message;
import io.qcc.store.csv.Setting;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Widening;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A column of an existing table that a load widens or settles. One that is settled as text keeps
 * its type.
 *
 * @param column its number in the table
 */
record TypeChange(int column, Schema.Field old, ColumnConverter converter) {

  /** Whether a load may make this change of a settled type, since every value stays what it is. */
  static boolean widens(Type from, Type to) {
    return switch (to.kind()) {
      case DECIMAL, NUMERIC, TIMESTAMP -> Widening.losesNothing(from, to);
      case INTEGER, DOUBLE, BOOLEAN, STRING, DATE, TIMESTAMPTZ, UUID, BYTES -> from.equals(to);
    };
  }

  Type type() {
    return converter.type();
  }

  boolean isGiven() {
    return converter.profile().given != null;
  }

  String nameInFile() {
    return converter.profile().name;
  }

  /** Returns the field that needs the wider type, or null if no one field does. */
  @Nullable Example example() {
    return isGiven() || old.type().equals(Type.STRING) ? null : converter.beyond(old.type());
  }

  String reason() {
    Example example = example();
    return example == null ? "" : " to hold " + Cells.shown(example.field());
  }

  Optional<Message> note() {
    if (isGiven() || type().equals(old.type())) {
      return Optional.empty();
    }
    String column = "column " + old.name();
    Message keep = Message.of(": give ").then(Setting.TYPE, nameInFile() + "=" + old.type());
    return Optional.of(
        old.type().equals(Type.STRING)
            ? Message.of(column + " had no value so far, and is now " + type())
                .then(keep)
                .then(" with such a file to keep it as text")
            : Message.of(
                    column
                        + " was widened from "
                        + old.type()
                        + " to "
                        + type()
                        + " to hold "
                        + example())
                .then(keep)
                .then(" to have such a file refused"));
  }
}
