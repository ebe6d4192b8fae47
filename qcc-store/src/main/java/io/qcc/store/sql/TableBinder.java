package io.qcc.store.sql;

import io.qcc.store.schema.Schema;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.value.TypeNames;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.jsqlparser.statement.create.table.ColumnDefinition;
import net.sf.jsqlparser.statement.create.table.CreateTable;
import org.jspecify.annotations.Nullable;

/** Resolves CREATE TABLE. A table with a key is a dimension, and one without a fact table. */
final class TableBinder {
  private static final String NAME = "\"(?:[^\"]|\"\")++\"|`(?:[^`]|``)++`|[^\\s,.()\"`]++";
  private static final String NAMES = "\\s*\\(((?:\\s*(?:" + NAME + ")\\s*(?:,|(?=\\))))++)\\)";
  private static final Pattern CONSTRAINT =
      Pattern.compile(
          "(?i)(?:CONSTRAINT (?:"
              + NAME
              + ") )?(?:(?:NOT NULL )?PRIMARY KEY(?:"
              + NAMES
              + ")?(?: NOT NULL)?|(?:FOREIGN KEY"
              + NAMES
              + " )?REFERENCES ("
              + NAME
              + ")(?:"
              + NAMES
              + ")?|(NULL))(?: |$)");

  private final List<String> key = new ArrayList<>();
  private final List<Schema.Reference> references = new ArrayList<>();

  /** The columns that each reference names in its dimension, where it names any. */
  final Map<Schema.Reference, List<String>> targets = new HashMap<>();

  final Schema schema;

  /** The bits are the places, among columns and constraints, of those that were NOT ENFORCED. */
  TableBinder(CreateTable create, BitSet unenforced) {
    Support.only(create, "Table", "ColumnDefinitions", "Indexes", "TableElements", "IfNotExists");
    List<ColumnDefinition> columns =
        Objects.requireNonNullElse(create.getColumnDefinitions(), List.of());
    Set<Object> relaxed = Collections.newSetFromMap(new IdentityHashMap<>());
    Stream.ofNullable(create.getTableElements())
        .forEach(all -> unenforced.stream().forEach(place -> relaxed.add(all.get(place))));
    for (ColumnDefinition column : columns) {
      String constraint =
          column
              .toString()
              .substring((column.getColumnName() + " " + column.getColDataType()).length())
              .strip();
      constrain(
          constraint.isEmpty() ? "NULL" : constraint,
          List.of(Parser.unquoted(column.getColumnName())),
          !relaxed.contains(column));
    }
    Stream.ofNullable(create.getIndexes())
        .flatMap(List::stream)
        .forEach(index -> constrain(index.toString().strip(), List.of(), !relaxed.contains(index)));
    String name = Names.of(create.getTable());
    Schema built = key.isEmpty() ? Schema.fact(name) : Schema.dimension(name);
    for (ColumnDefinition column : columns) {
      built =
          built.column(
              Parser.unquoted(column.getColumnName()),
              TypeNames.parse(column.getColDataType().toString()));
    }
    built = key.isEmpty() ? built : built.key(key.get(0), rest(key));
    for (Schema.Reference reference : references) {
      String first = reference.columns().get(0);
      built =
          reference.enforced()
              ? built.enforcedReference(reference.dimension(), first, rest(reference.columns()))
              : built.reference(reference.dimension(), first, rest(reference.columns()));
    }
    schema = built;
  }

  /** Throws unless each reference that names its target's columns names the key. */
  void checkTargets(StoreVersion image) {
    targets.forEach(
        (reference, columns) -> {
          Schema target =
              reference.dimension().equalsIgnoreCase(schema.name())
                  ? schema
                  : Definitions.table(reference.dimension(), image).layout.schema;
          if (!target.key().toString().equalsIgnoreCase(columns.toString())) {
            throw new IllegalArgumentException("A reference must be to the key of " + target);
          }
        });
  }

  /**
   * The parser gives a column's constraints only as words, so both kinds are read from their text.
   */
  private void constrain(String text, List<String> own, boolean enforced) {
    Matcher parts = CONSTRAINT.matcher(text);
    int keyColumns = key.size();
    boolean saysNull = false;
    for (int at = 0; at < text.length(); at = parts.end()) {
      if (!parts.region(at, text.length()).lookingAt()) {
        throw Support.refusal("A constraint other than PRIMARY KEY or REFERENCES", text);
      }
      // NOT ENFORCED stood at the end, and so belongs to the last.
      add(parts, own, enforced || parts.end() < text.length());
      saysNull |= parts.group(5) != null;
    }
    if (saysNull && key.size() > keyColumns) {
      throw Support.refusal("NULL in a PRIMARY KEY", text);
    }
  }

  private void add(MatchResult parts, List<String> own, boolean enforced) {
    if (!own.isEmpty() && (parts.group(1) != null || parts.group(2) != null)) {
      throw Support.refusal("A list of columns in one column's constraint", parts.group());
    } else if (parts.group(3) != null) {
      Schema.Reference reference =
          new Schema.Reference(
              Parser.unquoted(parts.group(3)), names(parts.group(2), own), enforced);
      references.add(reference);
      Optional.ofNullable(parts.group(4))
          .ifPresent(named -> targets.put(reference, names(named, own)));
    } else if (!enforced) {
      throw new IllegalArgumentException(
          "NOT ENFORCED is not supported other than after REFERENCES");
    } else if (parts.group(5) == null) {
      if (!key.isEmpty()) {
        throw new IllegalArgumentException("A table has one PRIMARY KEY");
      }
      key.addAll(names(parts.group(1), own));
    }
  }

  private static List<String> names(@Nullable String list, List<String> otherwise) {
    return list == null
        ? otherwise
        : Pattern.compile(NAME)
            .matcher(list)
            .results()
            .map(name -> Parser.unquoted(name.group()))
            .toList();
  }

  private static String[] rest(List<String> names) {
    return names.stream().skip(1).toArray(String[]::new);
  }
}
