package io.qcc.store.model;

import static io.qcc.store.model.Relation.TICKETS;
import static io.qcc.store.model.Step.reading;
import static io.qcc.store.model.Step.writing;

import io.qcc.store.Row;
import io.qcc.store.Workspace;
import io.qcc.store.model.Step.Need;
import io.qcc.store.model.Step.Use;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The steps that use the Java API. */
final class RowSteps {
  private static final String DONE = "done";

  private RowSteps() {}

  static Step find(Key key) {
    return Step.of(
        "find " + key,
        List.of(reading(key)),
        (venue, txn) -> find(venue, txn, key).map(row -> fieldsOf(venue, key.table(), row)),
        model -> Optional.ofNullable(model.rows().get(key)));
  }

  static Step scan(Relation table) {
    return Step.of(
        "scan " + table,
        List.of(reading(Key.of(table))),
        (venue, txn) ->
            txn.scan(venue.table(table)).stream().map(row -> fieldsOf(venue, table, row)).toList(),
        model -> List.copyOf(model.within(Key.of(table)).values()));
  }

  /** It sees what the row held, which for a new one are the defaults. */
  static Step upsert(Key key, Fields fields) {
    return Step.of(
        "upsert " + key + " " + fields,
        List.of(writing(key)),
        (venue, txn) -> {
          Row row = txn.upsert(venue.table(key.table()), key.inJava());
          Fields held = fieldsOf(venue, key.table(), row);
          set(venue, key.table(), row, fields);
          return held;
        },
        model -> {
          Fields held = model.rows().getOrDefault(key, model.newRow(key.table()));
          model.put(key, fields);
          return held;
        });
  }

  /** It looks at nothing, so only the commit can find out about its row. */
  static Step accumulate(Key key, long amount) {
    return Step.of(
        "accumulate " + key + " " + amount,
        List.of(new Need(Use.ACCUMULATE, key)),
        (venue, txn) -> {
          Relation table = key.table();
          txn.accumulate(venue.table(table), key.inJava(), venue.column(table, "price"), amount);
          return DONE;
        },
        model -> {
          Fields held = existing(model, key);
          model.put(key, held.withPrice(Objects.requireNonNullElse(held.price(), 0L) + amount));
          return DONE;
        });
  }

  static Step delete(Key key) {
    return Step.of(
        "delete " + key,
        List.of(writing(key)),
        (venue, txn) -> {
          txn.get(venue.table(key.table()), key.inJava()).delete();
          return DONE;
        },
        model -> {
          existing(model, key);
          model.rows().remove(key);
          return DONE;
        });
  }

  /** Between its two writes, a unique value is there twice. */
  static Step swap(Key one, Key other) {
    Relation table = one.table();
    return Step.of(
        "swap " + one + " " + other,
        List.of(writing(one), writing(other)),
        (venue, txn) -> {
          Row first = txn.get(venue.table(table), one.inJava());
          Row second = txn.get(venue.table(table), other.inJava());
          Fields held = fieldsOf(venue, table, first);
          set(venue, table, first, fieldsOf(venue, table, second));
          set(venue, table, second, held);
          return DONE;
        },
        model -> {
          Fields held = existing(model, one);
          model.put(one, existing(model, other));
          model.put(other, held);
          return DONE;
        });
  }

  /** Alone it gets the next key. Beside others it may get any that no row has had. */
  static Step append(String code) {
    return new Step(
        "append " + code,
        List.of(new Need(Use.APPEND, Key.of(TICKETS))),
        (venue, txn) ->
            txn.append(venue.table(TICKETS))
                .set(venue.column(TICKETS, "code"), Fields.bytesOf(code))
                .getLong(venue.column(TICKETS, "id")),
        (model, chosen) -> model.append(code, chosen instanceof Long id ? id : null));
  }

  private static Fields existing(Model model, Key key) {
    Fields held = model.rows().get(key);
    if (held == null) {
      throw new Model.Refused("P0002");
    }
    return held;
  }

  private static Optional<Row> find(Venue venue, Workspace txn, Key key) {
    return txn.find(venue.table(key.table()), key.inJava());
  }

  private static Fields fieldsOf(Venue venue, Relation table, Row row) {
    return new Fields(
        (Long) Venue.plain(row.get(venue.column(table, "price"))),
        (String) Venue.plain(row.get(venue.column(table, "code"))));
  }

  private static void set(Venue venue, Relation table, Row row, Fields fields) {
    row.set(venue.column(table, "price"), fields.price())
        .set(venue.column(table, "code"), Fields.bytesOf(fields.code()));
  }
}
