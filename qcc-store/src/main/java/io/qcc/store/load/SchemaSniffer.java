package io.qcc.store.load;

import io.qcc.store.core.Spelling;
import io.qcc.store.csv.CsvFile;
import io.qcc.store.csv.CsvRow;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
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

  /** By the table's columns; null for one that the file lacks. */
  final @Nullable Reading[] readings;

  /** The file's columns that have no name and were empty. */
  final List<Integer> dropped = new ArrayList<>();

  private final int skippedLines;

  /** Whether all of the file was seen. */
  final boolean complete;

  private final CsvFile file;
  private final ColumnProfile[] evidence;
  private final boolean decimalGiven;

  /** The notations that some column has no alternative to. */
  private final List<Notation> inUse;

  SchemaSniffer(Request request, @Nullable Schema existing, long maxRows) throws IOException {
    try (CsvFile opened = CsvFile.open(request.file(), request.hints())) {
      file = opened;
      skippedLines = file.skippedLines();
      Type[] demanded = new Type[file.header().size()];
      request.types().forEach((name, type) -> demanded[file.column(name)] = type);
      int[] targets = existing == null ? new int[0] : match(existing, demanded);
      evidence = new ColumnProfile[demanded.length];
      Arrays.setAll(evidence, column -> new ColumnProfile(demanded[column], request.excluded()));
      complete = read(request, maxRows);
      decimalGiven = request.decimalComma() != null;
      inUse =
          Stream.of(Notation.values())
              .filter(notation -> Stream.of(evidence).anyMatch(column -> column.proves(notation)))
              .toList();
      List<Reading> found = new ArrayList<>();
      for (int column = 0; column < demanded.length; column++) {
        if (file.header().get(column).isEmpty()
            && !evidence[column].hasText
            && demanded[column] == null) {
          dropped.add(column);
        } else {
          Notation notation = choose(column);
          found.add(
              new Reading(
                  column,
                  notation,
                  evidence[column].typeUnder(notation),
                  !complete && demanded[column] == null,
                  rivalOf(column, notation)));
        }
      }
      schema = existing == null ? newSchema(request, found) : existing;
      readings = new Reading[schema.columns().size()];
      for (int i = 0; i < found.size(); i++) {
        int target = existing == null ? i : targets[found.get(i).source()];
        if (target < 0) {
          throw unknownColumn(found.get(i).source(), schema);
        }
        readings[target] = found.get(i);
      }
    }
  }

  /**
   * Whether later rows could make a column of text into something else, or an ambiguity of a
   * choice.
   */
  boolean isUndecided() {
    return Stream.of(evidence)
        .anyMatch(
            column ->
                column.isOnlyDotted()
                    || (column.candidates().size() > 1 && column.ambiguous != null));
  }

  /** Whether a column was taken for text only because it had no value yet. */
  boolean awaitsValue(Reading reading) {
    return reading.guessed() && !evidence[reading.source()].hasValue;
  }

  /** Returns what the user may not expect. */
  List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (skippedLines > 0) {
      notes.add(skippedLines + " line(s) above the header were skipped");
    }
    for (int column = 0; column < evidence.length; column++) {
      if (evidence[column].stray() != null) {
        notes.add("column " + nameOf(column) + " is text because of " + evidence[column].stray());
      }
    }
    return notes;
  }

  private boolean read(Request request, long maxRows) throws IOException {
    for (long count = 0; count < maxRows; count++) {
      CsvRow row = file.next();
      if (row == null) {
        return true;
      }
      for (int column = 0; column < evidence.length; column++) {
        if (!request.isNull(row, column)) {
          evidence[column].see(row.text(column), row.line());
        }
      }
      if (count % Page.CELLS == 0) {
        request.progress().accept(file.fractionRead() / 2);
      }
    }
    return false;
  }

  /**
   * An ambiguous column follows the others. Short of that, 1.234 and 1.2.2024 are taken as in most
   * files.
   */
  private Notation choose(int column) throws IOException {
    ColumnProfile own = evidence[column];
    List<Notation> candidates = own.candidates();
    List<Notation> proven = provenAmong(candidates);
    if (own.isOnlyDotted() && proven.isEmpty() && !decimalGiven && file.delimiter() != ';') {
      return Notation.TEXT;
    }
    String cell = own.ambiguous;
    if (proven.size() == 1 || candidates.size() == 1 || cell == null || !complete) {
      return proven.size() == 1 ? proven.get(0) : candidates.get(0);
    } else if (isUsual(candidates.get(0), cell)) {
      return candidates.get(0);
    }
    throw file.faultAt(
        own.ambiguousLine,
        Cells.shown(cell)
            + " in column "
            + nameOf(column)
            + (candidates.contains(Notation.POINT)
                ? " is ambiguous, with a decimal point or a decimal comma: give --decimal point or --decimal comma"
                : " is ambiguous, day first or month first: give --date-order dmy or --date-order mdy"));
  }

  private boolean isUsual(Notation notation, String cell) {
    return notation == Notation.POINT
        ? cell.contains(".") && file.delimiter() != ';'
        : cell.matches("\\d+\\..*");
  }

  private List<Notation> provenAmong(List<Notation> candidates) {
    return candidates.stream().filter(inUse::contains).toList();
  }

  private @Nullable Notation rivalOf(int column, Notation chosen) {
    List<Notation> candidates = evidence[column].candidates();
    return (complete || provenAmong(candidates).size() == 1)
        ? null
        : candidates.stream().filter(other -> other != chosen).findAny().orElse(null);
  }

  private int[] match(Schema existing, Type[] demanded) {
    int[] targets = new int[demanded.length];
    for (int column = 0; column < targets.length; column++) {
      String name = nameOf(column);
      int target =
          existing.indexOf(name) >= 0
              ? existing.indexOf(name)
              : existing.indexOf(name.replace(' ', '_'));
      targets[column] = target;
      if (target >= 0) {
        Type type = existing.columns().get(target).type();
        if ((demanded[column] != null && !demanded[column].equals(type))
            || IntStream.of(targets).limit(column).anyMatch(other -> other == target)) {
          throw new IllegalArgumentException(
              "Column " + name + " is given twice, or with another type than its " + type);
        }
        demanded[column] = type;
      } else if (!file.header().get(column).isEmpty()) {
        throw unknownColumn(column, existing);
      }
    }
    return targets;
  }

  private Schema newSchema(Request request, List<Reading> found) {
    Schema made =
        request.key().isEmpty() ? Schema.fact(request.table()) : Schema.dimension(request.table());
    for (Reading reading : found) {
      made = made.column(nameOf(reading.source()), reading.type());
    }
    List<String> key = request.key().stream().map(name -> nameOf(file.column(name))).toList();
    return key.isEmpty() ? made : made.key(key.get(0), key.stream().skip(1).toArray(String[]::new));
  }

  /** A column with no name, or with that of an earlier one, is told apart by its place. */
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
    return new IllegalArgumentException(
        "Table "
            + table.name()
            + " has no column "
            + nameOf(column)
            + Spelling.suggest(nameOf(column), names));
  }
}
