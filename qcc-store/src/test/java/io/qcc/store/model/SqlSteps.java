package io.qcc.store.model;

import static io.qcc.store.model.Relation.SEATS;
import static io.qcc.store.model.Relation.TICKETS;
import static io.qcc.store.model.Step.reading;
import static io.qcc.store.model.Step.writing;

import io.qcc.store.model.Step.Need;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;

/** The steps that are statements. Each runs in a body, or as a transaction by itself. */
final class SqlSteps {
  private SqlSteps() {}

  /** Finds the first or the last rows of a prefix. */
  static Step select(Key prefix, boolean descending, int limit) {
    String order = String.join(descending ? " DESC, " : ", ", prefix.table().keyColumns);
    return step(
        selecting(prefix) + " ORDER BY " + order + (descending ? " DESC" : "") + " LIMIT ?",
        valuesOf(prefix, limit),
        List.of(reading(prefix)),
        model -> {
          NavigableMap<Key, Fields> rows = model.within(prefix);
          return listed(descending ? rows.descendingMap() : rows).stream().limit(limit).toList();
        });
  }

  /** An index may serve it. */
  static Step selectByPrice(Key prefix, long price) {
    return search(prefix, "{price} = ?", price, row -> Objects.equals(row.price(), price));
  }

  /** The index of a UNIQUE may serve it. */
  static Step selectByCode(Key prefix, String code) {
    return search(
        prefix, "code = ?", Fields.bytesOf(code), row -> code != null && code.equals(row.code()));
  }

  static Step total(Key prefix) {
    return step(
        "SELECT count(*), coalesce(sum({price}), 0)" + from(prefix),
        valuesOf(prefix),
        List.of(reading(prefix)),
        model -> {
          List<Long> prices = model.within(prefix).values().stream().map(Fields::price).toList();
          long sum = prices.stream().filter(Objects::nonNull).mapToLong(each -> each).sum();
          return List.of(List.of((long) prices.size(), sum));
        });
  }

  /** Counts the pairs of a seat and a ticket with one code. */
  static Step join(Key seats) {
    return step(
        "SELECT count(*) FROM {seats} s JOIN {tickets} t ON s.code = t.code WHERE "
            + seats.condition(),
        valuesOf(seats),
        List.of(reading(seats), reading(Key.of(TICKETS))),
        model -> {
          List<String> codes =
              model.within(Key.of(TICKETS)).values().stream().map(Fields::code).toList();
          return count(
              model.within(seats).values().stream()
                  .filter(row -> row.code() != null)
                  .mapToInt(row -> Collections.frequency(codes, row.code()))
                  .sum());
        });
  }

  static Step insert(Key key, String code) {
    Relation table = key.table();
    return step(
        "INSERT INTO %s (%s, code) VALUES (%s?)"
            .formatted(
                table, String.join(", ", table.keyColumns), "?, ".repeat(key.parts().size())),
        valuesOf(key, (Object) Fields.bytesOf(code)),
        List.of(writing(key)),
        model -> insertAll(model, Map.of(key, model.newRow(table).withCode(code))));
  }

  /** It does not show the key that it gets, so the model can follow it only if it runs alone. */
  static Step insertTicket(String code) {
    return step(
        "INSERT INTO {tickets} (code) VALUES (?)",
        Collections.singletonList(Fields.bytesOf(code)),
        List.of(new Need(Step.Use.APPEND, Key.of(TICKETS))),
        model -> {
          model.append(code, null);
          return count(1);
        });
  }

  /** Copies the prices of some seats to a hall. */
  static Step copy(Key seats, int hall) {
    Key target = Key.of(SEATS, hall);
    return step(
        "INSERT INTO {seats} (hall, starts, seat, {price}) SELECT ?, starts, seat, {price}"
            + from(seats),
        valuesOf(target, seats.values().toArray()),
        List.of(reading(seats), writing(target)),
        model -> {
          Map<Key, Fields> copies = new TreeMap<>();
          model
              .within(seats)
              .forEach((key, row) -> copies.put(key.with(0, hall), row.withCode(null)));
          return insertAll(model, copies);
        });
  }

  static Step raise(Key prefix, long least, long amount) {
    return step(
        "UPDATE %s SET {price} = {price} + %d WHERE %s AND {price} >= ?"
            .formatted(prefix.table(), amount, prefix.condition()),
        valuesOf(prefix, least),
        List.of(writing(prefix)),
        model -> {
          Map<Key, Fields> rows = where(model, prefix, row -> row.costsAtLeast(least));
          rows.forEach((key, row) -> model.put(key, row.withPrice(row.price() + amount)));
          return count(rows.size());
        });
  }

  static Step reset(Key prefix) {
    return step(
        "UPDATE "
            + prefix.table()
            + " SET {price} = DEFAULT, code = NULL WHERE "
            + prefix.condition(),
        valuesOf(prefix),
        List.of(writing(prefix)),
        model -> {
          Map<Key, Fields> rows = model.within(prefix);
          rows.keySet().forEach(key -> model.put(key, model.newRow(key.table())));
          return count(rows.size());
        });
  }

  /** Gives rows each other's keys, with their unique values. */
  static Step mirror(Key seats) {
    return step(
        "UPDATE {seats} SET seat = 2 - seat WHERE " + seats.condition(),
        valuesOf(seats),
        List.of(writing(seats)),
        model -> {
          Map<Key, Fields> rows = model.within(seats);
          model.rows().keySet().removeAll(rows.keySet());
          rows.forEach((key, row) -> model.put(key.with(2, 2 - key.parts().get(2)), row));
          return count(rows.size());
        });
  }

  static Step delete(Key prefix, long least) {
    return step(
        "DELETE" + from(prefix) + " AND {price} >= ?",
        valuesOf(prefix, least),
        List.of(writing(prefix)),
        model -> {
          Map<Key, Fields> rows = where(model, prefix, row -> row.costsAtLeast(least));
          model.rows().keySet().removeAll(rows.keySet());
          return count(rows.size());
        });
  }

  /** Returns the rows as a query gives them. */
  static List<List<Object>> listed(Map<Key, Fields> rows) {
    return rows.entrySet().stream()
        .map(row -> valuesOf(row.getKey(), row.getValue().price(), row.getValue().code()))
        .toList();
  }

  private static Step search(Key prefix, String condition, Object value, Predicate<Fields> test) {
    String order = String.join(", ", prefix.table().keyColumns);
    return step(
        selecting(prefix) + " AND " + condition + " ORDER BY " + order,
        valuesOf(prefix, value),
        List.of(reading(prefix)),
        model -> listed(where(model, prefix, test)));
  }

  private static Step step(
      String sql, List<Object> values, List<Need> needs, Function<Model, Object> onModel) {
    String text = sql + " " + values.stream().map(Venue::plain).toList();
    return Step.of(text, needs, (venue, txn) -> venue.execute(txn, sql, values), onModel);
  }

  private static Object insertAll(Model model, Map<Key, Fields> rows) {
    if (rows.keySet().stream().anyMatch(model.rows()::containsKey)) {
      throw new Model.Refused("23505");
    }
    rows.forEach(model::put);
    return count(rows.size());
  }

  private static Map<Key, Fields> where(Model model, Key prefix, Predicate<Fields> test) {
    Map<Key, Fields> rows = model.within(prefix);
    rows.values().removeIf(test.negate());
    return rows;
  }

  private static String selecting(Key prefix) {
    return "SELECT "
        + String.join(", ", prefix.table().keyColumns)
        + ", {price}, code"
        + from(prefix);
  }

  private static String from(Key prefix) {
    return " FROM " + prefix.table() + " WHERE " + prefix.condition();
  }

  private static List<Object> valuesOf(Key key, Object... more) {
    List<Object> values = new ArrayList<>(key.values());
    values.addAll(Arrays.asList(more));
    return values;
  }

  private static Object count(long rows) {
    return List.of(List.of(rows));
  }
}
