package io.qcc.store.model;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A key or a prefix, as small numbers whose order is that of the values that they stand for. */
record Key(Relation table, List<Integer> parts) implements Comparable<Key> {
  static Key of(Relation table, Integer... parts) {
    return new Key(table, List.of(parts));
  }

  Key prefix(int length) {
    return new Key(table, parts.subList(0, length));
  }

  Key with(int index, int part) {
    List<Integer> changed = new ArrayList<>(parts);
    changed.set(index, part);
    return new Key(table, changed);
  }

  boolean startsWith(Key prefix) {
    return table == prefix.table && prefix(prefix.parts.size()).equals(prefix);
  }

  /** Returns the values of its columns. */
  List<Object> values() {
    return IntStream.range(0, parts.size()).mapToObj(this::value).toList();
  }

  /** Returns it as the Java API takes a whole key. */
  Object inJava() {
    return parts.size() == 1 ? value(0) : values();
  }

  /** Returns the condition that fixes its columns, with a parameter for each. */
  String condition() {
    return parts.isEmpty()
        ? "1 = 1"
        : table.keyColumns.stream()
            .limit(parts.size())
            .map(column -> column + " = ?")
            .collect(Collectors.joining(" AND "));
  }

  @Override
  public int compareTo(Key other) {
    int order = table.compareTo(other.table);
    for (int i = 0; order == 0 && i < parts.size(); i++) {
      order = parts.get(i).compareTo(other.parts.get(i));
    }
    return order;
  }

  /** The halls lie on both sides of a long's sign, and the times on both sides of 1970. */
  private Object value(int index) {
    long part = parts.get(index);
    return switch (table.keyColumns.get(index)) {
      case "hall" -> new UUID(part << 63, ~part);
      case "starts" -> Instant.ofEpochSecond(part - 1, 1_000);
      default -> part;
    };
  }
}
