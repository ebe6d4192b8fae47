package io.qcc.store.load;

import io.qcc.store.csv.CsvFile;
import io.qcc.store.csv.Message;
import io.qcc.store.csv.Setting;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses how each column of a file is read, once all of them have been profiled. */
final class NotationChooser {
  /** The currencies that are written with a decimal point nearly wherever they are used. */
  private static final Set<String> WITH_POINT = Set.of("$", "US$", "£");

  private final LoadRequest request;
  private final CsvFile file;
  private final boolean complete;

  /** The notations that the file is known to use, since some column can be read in no other. */
  private final List<Notation> proven;

  NotationChooser(LoadRequest request, CsvFile file, ColumnProfile[] profiles, boolean complete) {
    this.request = request;
    this.file = file;
    this.complete = complete;
    this.proven =
        Stream.of(Notation.values())
            .filter(notation -> Stream.of(profiles).anyMatch(column -> column.proves(notation)))
            .toList();
  }

  /** Returns a column's converter, and adds a note for each guess in it. */
  ColumnConverter converterOf(int fieldIndex, ColumnProfile column, ColumnNotes notes)
      throws IOException {
    Notation notation = choose(column, notes);
    if (notation != Notation.TEXT) {
      notes.readIn(notation, request.dateOrder() != null);
      if (column.isOnlyDotted() && request.decimalComma() == null) {
        notes.dotsPartThousands();
      }
    } else if (column.declared == null) {
      notes.spoiled();
    }
    return new ColumnConverter(
        fieldIndex, column, notation, complete, alternativeTo(column, notation));
  }

  private Notation choose(ColumnProfile column, ColumnNotes notes) throws IOException {
    List<Notation> candidates = column.candidates();
    List<Notation> settled = provenAmong(candidates);
    Notation first = settled.size() == 1 ? settled.get(0) : candidates.get(0);
    Example ambiguous = column.ambiguous;
    if (column.declared == null && staysText(column, first, notes)) {
      return Notation.TEXT;
    } else if (complete && column.given == null && column.rangeUnder(first).units().size() > 1) {
      throw mixedUnits(column, first);
    } else if (followsYearFirst(column, settled)) {
      return Notation.YEAR_FIRST;
    } else if (candidates.size() == 1 || ambiguous == null || !complete) {
      return first;
    } else if (settled.size() == 1) {
      // Another column is good evidence, but the columns of one file may come from different
      // sources.
      if (first.isDate() || first != usualSign(column, ambiguous)) {
        notes.assumed(first, ambiguous);
      }
      return first;
    }
    return resolve(column, ambiguous, notes);
  }

  /** Whether text is the safer guess, although a notation fits. If so, it notes why. */
  private boolean staysText(ColumnProfile column, Notation notation, ColumnNotes notes) {
    Oddity.Kind doubt = column.doubtUnder(notation);
    if (doubt != null) {
      notes.keptAsText(doubt, notation);
    } else if (column.isOnlyDotted() && !proven.contains(notation) && !isDecimalComma()) {
      notes.onlyDotted();
    } else if (isKeyThatMerges(column, notation)) {
      notes.keptApart(notation);
    } else {
      return false;
    }
    return true;
  }

  /** Takes the usual reading of a column that nothing settles, or throws if neither is usual. */
  private Notation resolve(ColumnProfile column, Example ambiguous, ColumnNotes notes)
      throws IOException {
    Notation first = column.candidates().get(0);
    Notation usual = first.isDate() ? usualOrder(ambiguous) : usualSign(column, ambiguous);
    if (usual != null) {
      notes.assumed(usual, ambiguous);
      return usual;
    }
    Message choice =
        first.isDate()
            ? Message.of("day first or month first: give ")
                .then(Setting.DATE_ORDER, "DMY")
                .then(" or ")
                .then(Setting.DATE_ORDER, "MDY")
            : Message.of("with a decimal point or a decimal comma: give ")
                .then(Setting.DECIMAL, "POINT")
                .then(" or ")
                .then(Setting.DECIMAL, "COMMA");
    if (column.fitting.contains(Notation.YEAR_FIRST)) {
      choice = choice.then(", or ").then(Setting.DATE_ORDER, "YMD").then(" if the year is first");
    }
    if (column.declared == null && column.rangeUnder(first).first(Oddity.Kind.HYPHENS) != null) {
      notes.isText(Message.of(ambiguous + " may be a date with the ").then(choice));
      return Notation.TEXT;
    }
    throw file.faultAt(
        ambiguous.line(),
        Message.of(Cells.shown(ambiguous.field()) + " in column " + column.name + " is ambiguous, ")
            .then(choice),
        null);
  }

  private static @Nullable Notation usualOrder(Example ambiguous) {
    return Spaces.normalize(ambiguous.field()).matches("\\d+\\..*") ? Notation.DAY_FIRST : null;
  }

  /** The field has one point or comma, with three digits after it. */
  private @Nullable Notation usualSign(ColumnProfile column, Example ambiguous) {
    List<String> units = column.rangeUnder(Notation.POINT).units();
    boolean hasComma = ambiguous.field().contains(",");
    if (units.size() == 1 && Amount.hasNoThousandths(units.get(0))) {
      return hasComma || WITH_POINT.contains(units.get(0)) ? Notation.POINT : Notation.COMMA;
    }
    // Those who write a decimal comma seldom part their cells with commas too.
    return (hasComma ? file.delimiter() == ',' : file.delimiter() != ';') ? Notation.POINT : null;
  }

  private boolean isDecimalComma() {
    return request.decimalComma() != null || file.delimiter() == ';';
  }

  /** As numbers, the keys 10.1 and 10.10 would be refused as one key that is given twice. */
  private boolean isKeyThatMerges(ColumnProfile column, Notation notation) {
    return !column.rangeUnder(notation).merged.isEmpty()
        && request.key().stream().anyMatch(column.name::equalsIgnoreCase);
  }

  private boolean followsYearFirst(ColumnProfile column, List<Notation> settled) {
    return column.hasValue
        && column.fitting.contains(Notation.YEAR_FIRST)
        && proven.contains(Notation.YEAR_FIRST)
        && settled.stream().allMatch(column::proves);
  }

  private IOException mixedUnits(ColumnProfile column, Notation notation) {
    ValueRange range = column.rangeUnder(notation);
    List<String> units = range.units();
    long line =
        range.oddities.entrySet().stream()
            .filter(each -> each.getKey().label().equals(units.get(1)))
            .findFirst()
            .orElseThrow()
            .getValue()
            .line();
    Type type = column.typeUnder(notation);
    return file.faultAt(
        line,
        Message.of("column " + column.name + " mixes " + String.join(" and ", units) + ": give ")
            .then(Setting.TYPE, column.name + "=" + type)
            .then(" to load the bare numbers"),
        null);
  }

  private List<Notation> provenAmong(List<Notation> candidates) {
    return candidates.stream().filter(proven::contains).toList();
  }

  private @Nullable Notation alternativeTo(ColumnProfile column, Notation chosen) {
    List<Notation> candidates = column.candidates();
    return complete || chosen == Notation.TEXT
        ? null
        : candidates.stream().filter(other -> other != chosen).findAny().orElse(null);
  }
}
