package io.qcc.store.load;

import io.qcc.store.csv.CsvFile;
import io.qcc.store.csv.CsvRow;
import io.qcc.store.csv.Message;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import io.qcc.store.value.Widening;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a file, or its start, and decides what its columns are called and how they are read. */
final class SchemaSniffer {
  /** The table that the file makes, or the columns that an existing one will have. */
  final Schema schema;

  /** The converter for each column of the table, or null where the file lacks that column. */
  final @Nullable ColumnConverter[] converters;

  /** The indexes of the file's columns that are left out, since they have no name and no value. */
  final List<Integer> dropped = new ArrayList<>();

  /** Whether all of the file was seen. */
  final boolean complete;

  private final CsvFile file;
  private final ColumnProfile[] profiles;
  private final List<Message> guesses = new ArrayList<>();

  /** What must be done to an existing table before it can take the rows. */
  final List<TypeChange> changes = new ArrayList<>();

  SchemaSniffer(LoadRequest request, Destination table, long maxRows) throws IOException {
    try (CsvFile opened = CsvFile.open(request.file(), request.hints())) {
      file = opened;
      Schema existing = table.schema();
      @Nullable Type[] given = new Type[file.header().size()];
      request.types().forEach((name, type) -> given[fieldNamed(name)] = type);
      int[] targets = match(existing);
      profiles = new ColumnProfile[given.length];
      for (int column = 0; column < given.length; column++) {
        Type stored = targets[column] < 0 ? null : table.typeOf(targets[column]);
        requireReachable(request.table(), column, stored, given[column]);
        profiles[column] =
            new ColumnProfile(
                nameOf(column), given[column], stored, request.excluded(), given.length);
      }
      complete = read(request, maxRows);
      NotationChooser chooser = new NotationChooser(request, file, profiles, complete);
      List<ColumnConverter> found = new ArrayList<>();
      for (int column = 0; column < given.length; column++) {
        ColumnProfile profile = profiles[column];
        if (file.header().get(column).isEmpty() && !profile.hasText && profile.declared == null) {
          dropped.add(column);
        } else {
          found.add(chooser.converterOf(column, profile, new ColumnNotes(profile, guesses)));
        }
      }
      converters = new ColumnConverter[existing == null ? found.size() : existing.columns().size()];
      for (int i = 0; i < found.size(); i++) {
        int target = existing == null ? i : targets[found.get(i).fieldIndex()];
        if (target < 0) {
          throw unknownColumn(found.get(i).fieldIndex(), Objects.requireNonNull(existing));
        }
        converters[target] = found.get(i);
      }
      schema = existing == null ? newSchema(request, found) : changedSchema(existing, table);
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

  /** Returns a note for each decision that the user may not expect. Call it after the load. */
  List<Message> notes() {
    List<Message> notes = new ArrayList<>();
    changes.forEach(change -> change.note().ifPresent(notes::add));
    notes.addAll(guesses);
    notes.addAll(MissingValues.notesOn(converters));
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
   * Returns the index in an existing table of each of the file's columns. It is -1 for a nameless
   * one that matches none, and for all if there is no table.
   */
  private int[] match(@Nullable Schema existing) {
    int[] targets = new int[file.header().size()];
    Arrays.fill(targets, -1);
    for (int column = 0; existing != null && column < targets.length; column++) {
      String name = nameOf(column);
      int target =
          existing.indexOf(name) >= 0
              ? existing.indexOf(name)
              : existing.indexOf(name.replace(' ', '_'));
      if (target >= 0 && IntStream.of(targets).anyMatch(other -> other == target)) {
        throw Refusal.DUPLICATE_COLUMN.of(existing.name(), "Column " + name + " is given twice");
      } else if (target < 0 && !file.header().get(column).isEmpty()) {
        throw unknownColumn(column, existing);
      }
      targets[column] = target;
    }
    return targets;
  }

  private void requireReachable(
      String table, int column, @Nullable Type stored, @Nullable Type given) {
    if (stored != null && given != null && !TypeChange.widens(stored, given)) {
      throw Refusal.TYPE_MISMATCH.of(
          table,
          "Column "
              + nameOf(column)
              + " has the type "
              + stored
              + ", which a load cannot change to "
              + given
              + ": load into another table"
              + (Widening.losesNothing(stored, given) ? ", or use ALTER TABLE" : ""));
    }
  }

  /** A note may have recommended a name such as column3, which the file's header does not have. */
  private int fieldNamed(String name) {
    return IntStream.range(0, file.header().size())
        .filter(column -> nameOf(column).equalsIgnoreCase(name))
        .findFirst()
        .orElseGet(() -> file.column(name));
  }

  /** Finds the {@link #changes}, and returns the table's columns as they will be. */
  private Schema changedSchema(Schema existing, Destination table) {
    List<Schema.Field> columns = new ArrayList<>(existing.columns());
    for (int column = 0; column < converters.length; column++) {
      ColumnConverter converter = converters[column];
      Schema.Field old = columns.get(column);
      if (converter != null
          && !converter.isUnsettled()
          && (!converter.type().equals(old.type()) || table.isUnsettled(column))) {
        changes.add(new TypeChange(column, old, converter));
        columns.set(column, new Schema.Field(old.name(), converter.type()));
      }
    }
    if (changes.isEmpty()) {
      return existing;
    }
    Schema changed = Schema.fact(existing.name());
    for (Schema.Field column : columns) {
      changed = changed.column(column.name(), column.type());
    }
    return changed;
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
    String hint = Spelling.suggest(nameOf(column), names);
    String cure = hint.endsWith("?") ? "" : "; rename it in the file, or add it with ALTER TABLE";
    return file.unknownColumn(
        table.name(), "Table " + table.name() + " has no column " + nameOf(column) + hint + cure);
  }
}
