package io.qcc.store.load;

import io.qcc.store.csv.CsvBlock;
import io.qcc.store.csv.CsvHints;
import io.qcc.store.csv.CsvRow;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file to load, and what the user has said of it. Whatever is null is found out from the file.
 *
 * @param key the key's columns, if the load makes the table
 * @param nulls further spellings of NULL
 * @param types the types that the user has declared, by the names of their columns
 */
public record LoadRequest(
    Path file,
    String table,
    CsvHints hints,
    List<String> key,
    List<String> nulls,
    Map<String, Type> types,
    @Nullable Boolean decimalComma,
    @Nullable Notation dateOrder,
    DoubleConsumer progress) {

  /** Returns this with the names by which a header is known: the table's, and those given here. */
  LoadRequest into(@Nullable Schema existing) {
    List<String> columns =
        existing == null ? List.of() : existing.columns().stream().map(Schema.Field::name).toList();
    List<String> named = Stream.concat(key.stream(), types.keySet().stream()).toList();
    return new LoadRequest(
        file,
        table,
        hints.withNames(columns, named),
        key,
        nulls,
        types,
        decimalComma,
        dateOrder,
        progress);
  }

  boolean isNull(CsvRow row, int field) {
    if (row.start(field) == row.end(field) && !row.isQuoted(field)) {
      return true;
    }
    return !nulls.isEmpty() && nulls.contains(row.text(field));
  }

  boolean isNull(CsvBlock block, int row, int field) {
    if (block.start(row, field) == block.end(row, field) && !block.isQuoted(row, field)) {
      return true;
    }
    return !nulls.isEmpty() && nulls.contains(block.text(row, field));
  }

  /** Returns the notations that the user has ruled out. */
  Set<Notation> excluded() {
    Set<Notation> excluded = EnumSet.noneOf(Notation.class);
    Optional.ofNullable(decimalComma)
        .ifPresent(comma -> excluded.add(comma ? Notation.POINT : Notation.COMMA));
    if (dateOrder != null) {
      excluded.addAll(Notation.of(Type.DATE));
      excluded.remove(dateOrder);
    }
    return excluded;
  }
}
