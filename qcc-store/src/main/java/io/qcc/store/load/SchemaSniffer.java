package io.qcc.store.load;

import io.qcc.store.csv.CsvFile;
import io.qcc.store.csv.CsvRow;
import io.qcc.store.csv.Message;
import io.qcc.store.csv.Setting;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import io.qcc.store.value.Cells;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a file, or its start, and decides what its columns are called and how they are read. */
final class SchemaSniffer {
  /** The table that the file makes, or is appended to. */
  final Schema schema;

  /** The converter for each column of the table, or null where the file lacks that column. */
  final @Nullable ColumnConverter[] converters;

  /** The indexes of the file's columns that are left out, since they have no name and no value. */
  final List<Integer> dropped = new ArrayList<>();

  /** Whether all of the file was seen. */
  final boolean complete;

  private final CsvFile file;
  private final ColumnProfile[] profiles;
  private final boolean decimalGiven;

  /** The notations that the file is known to use, since some column can be read in no other. */
  private final List<Notation> provenNotations;

  SchemaSniffer(LoadRequest request, @Nullable Schema existing, long maxRows) throws IOException {
    try (CsvFile opened = CsvFile.open(request.file(), request.hints())) {
      file = opened;

      Type[] declared = new Type[file.header().size()];
      request.types().forEach((name, type) -> declared[file.column(name)] = type);
      int[] targets = existing == null ? new int[0] : match(existing, declared);
      profiles = new ColumnProfile[declared.length];
      Arrays.setAll(profiles, column -> new ColumnProfile(declared[column], request.excluded()));
      complete = read(request, maxRows);
      decimalGiven = request.decimalComma() != null;
      provenNotations =
          Stream.of(Notation.values())
              .filter(notation -> Stream.of(profiles).anyMatch(column -> column.proves(notation)))
              .toList();
      List<ColumnConverter> found = new ArrayList<>();
      for (int column = 0; column < declared.length; column++) {
        if (file.header().get(column).isEmpty()
            && !profiles[column].hasText
            && declared[column] == null) {
          dropped.add(column);
        } else {
          Notation notation = choose(column);
          found.add(
              new ColumnConverter(
                  column,
                  notation,
                  profiles[column].typeUnder(notation),
                  !complete && declared[column] == null,
                  alternativeTo(column, notation)));
        }
      }
      schema = existing == null ? newSchema(request, found) : existing;
      converters = new ColumnConverter[schema.columns().size()];
      for (int i = 0; i < found.size(); i++) {
        int target = existing == null ? i : targets[found.get(i).fieldIndex()];
        if (target < 0) {
          throw unknownColumn(found.get(i).fieldIndex(), schema);
        }
        converters[target] = found.get(i);
      }
    }
  }

  /**
   * Whether the sample leaves the notation of some column open. Later rows may settle it, so the
   * whole file must be read before a load is tried.
   */
  boolean isUndecided() {
    return Stream.of(profiles)
        .anyMatch(
            column ->
                column.isOnlyDotted()
                    || (column.candidates().size() > 1 && column.ambiguous != null));
  }

  /** Whether a column was taken for text only because it had no value yet. */
  boolean awaitsValue(ColumnConverter converter) {
    return converter.guessed() && !profiles[converter.fieldIndex()].hasValue;
  }

  /** Returns a note for each decision that the user may not expect. */
  List<Message> notes() {
    List<Message> notes = new ArrayList<>();
    for (int column = 0; column < profiles.length; column++) {
      if (profiles[column].stray() != null) {
        notes.add(
            Message.of(
                "column " + nameOf(column) + " is text because of " + profiles[column].stray()));
      }
    }
    return notes;
  }

  /** Profiles up to so many rows, and returns whether it reached the end of the file. */
  private boolean read(LoadRequest request, long maxRows) throws IOException {
    for (long count = 0; count < maxRows; count++) {
      CsvRow row = file.next();
      if (row == null) {
        return true;
      }
      for (int column = 0; column < profiles.length; column++) {
        if (!request.isNull(row, column)) {
          profiles[column].observe(row.text(column), row.line());
        }
      }
      if (count % Page.CELLS == 0) {
        request.progress().accept(file.fractionRead() / 2);
      }
    }
    return false;
  }

  /**
   * Chooses the notation of a column. If it fits two, it takes the one that other columns prove.
   * Failing that, 1.234 has a decimal point unless the delimiter is a semicolon, and 1.2.2024 has
   * the day first, as in most files. Any other ambiguity is refused.
   */
  private Notation choose(int column) throws IOException {
    ColumnProfile own = profiles[column];
    List<Notation> candidates = own.candidates();
    List<Notation> proven = provenAmong(candidates);
    if (own.isOnlyDotted() && proven.isEmpty() && !decimalGiven && file.delimiter() != ';') {
      return Notation.TEXT;
    }
    String field = own.ambiguous;
    if (proven.size() == 1 || candidates.size() == 1 || field == null || !complete) {
      return proven.size() == 1 ? proven.get(0) : candidates.get(0);
    } else if (isUsual(candidates.get(0), field)) {
      return candidates.get(0);
    }
    throw file.faultAt(
        own.ambiguousLine,
        Message.of(Cells.shown(field) + " in column " + nameOf(column) + " is ambiguous, ")
            .then(choiceAmong(candidates)),
        null);
  }

  private static Message choiceAmong(List<Notation> candidates) {
    return candidates.contains(Notation.POINT)
        ? Message.of("with a decimal point or a decimal comma: give ")
            .then(Setting.DECIMAL, "POINT")
            .then(" or ")
            .then(Setting.DECIMAL, "COMMA")
        : Message.of("day first or month first: give ")
            .then(Setting.DATE_ORDER, "DMY")
            .then(" or ")
            .then(Setting.DATE_ORDER, "MDY");
  }

  private boolean isUsual(Notation notation, String field) {
    return notation == Notation.POINT
        ? field.contains(".") && file.delimiter() != ';'
        : field.matches("\\d+\\..*");
  }

  private List<Notation> provenAmong(List<Notation> candidates) {
    return candidates.stream().filter(provenNotations::contains).toList();
  }

  private @Nullable Notation alternativeTo(int column, Notation chosen) {
    List<Notation> candidates = profiles[column].candidates();
    return (complete || provenAmong(candidates).size() == 1)
        ? null
        : candidates.stream().filter(other -> other != chosen).findAny().orElse(null);
  }

  /**
   * Returns the index in an existing table of each of the file's columns, or -1 for a nameless one
   * that matches none. It also enters the table's types in {@code declared}.
   */
  private int[] match(Schema existing, Type[] declared) {
    int[] targets = new int[declared.length];
    for (int column = 0; column < targets.length; column++) {
      String name = nameOf(column);
      int target =
          existing.indexOf(name) >= 0
              ? existing.indexOf(name)
              : existing.indexOf(name.replace(' ', '_'));
      targets[column] = target;
      if (target >= 0) {
        Type type = existing.columns().get(target).type();
        boolean repeated = IntStream.of(targets).limit(column).anyMatch(other -> other == target);
        if (repeated || (declared[column] != null && !declared[column].equals(type))) {
          throw (repeated ? Refusal.DUPLICATE_COLUMN : Refusal.TYPE_MISMATCH)
              .of(
                  existing.name(),
                  "Column " + name + " is given twice, or with another type than its " + type);
        }
        declared[column] = type;
      } else if (!file.header().get(column).isEmpty()) {
        throw unknownColumn(column, existing);
      }
    }
    return targets;
  }

  private Schema newSchema(LoadRequest request, List<ColumnConverter> found) {
    Schema made =
        request.key().isEmpty() ? Schema.fact(request.table()) : Schema.dimension(request.table());
    for (ColumnConverter converter : found) {
      made = made.column(nameOf(converter.fieldIndex()), converter.type());
    }
    List<String> key = request.key().stream().map(name -> nameOf(file.column(name))).toList();
    return key.isEmpty() ? made : made.key(key.get(0), key.stream().skip(1).toArray(String[]::new));
  }

  /**
   * Returns a column's name in the table. One that has no name in the file, or repeats an earlier
   * name, gets its number, as in column3 or price_4.
   */
  private String nameOf(int column) {
    String name = file.header().get(column);
    if (name.isEmpty()) {
      return "column" + (column + 1);
    }
    return file.header().subList(0, column).stream().anyMatch(name::equalsIgnoreCase)
        ? name + "_" + (column + 1)
        : name;
  }

  private IllegalArgumentException unknownColumn(int column, Schema table) {
    List<String> names = table.columns().stream().map(Schema.Field::name).toList();
    return Refusal.UNDEFINED_COLUMN.of(
        table.name(),
        "Table "
            + table.name()
            + " has no column "
            + nameOf(column)
            + Spelling.suggest(nameOf(column), names));
  }
}
