package io.qcc.store.load;

import io.qcc.store.csv.Message;
import io.qcc.store.csv.Setting;
import io.qcc.store.load.Oddity.Kind;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Words the guesses about one column. Each note names the setting that overrules it. */
final class ColumnNotes {
  private final ColumnProfile column;
  private final List<Message> notes;
  private boolean explainsText;

  /** The notes are added to the given list. */
  ColumnNotes(ColumnProfile column, List<Message> notes) {
    this.column = column;
    this.notes = notes;
  }

  /** Notes what was assumed in reading the column as numbers or dates. */
  void readIn(Notation notation, boolean orderGiven) {
    ValueRange range = column.rangeUnder(notation);
    if (column.typeUnder(notation).equals(Type.STRING)) {
      isText(
          Message.of("no type holds both its NaN or infinity and all its digits: give ")
              .then(type(Type.DOUBLE))
              .then(" to round them"));
      return;
    }
    Example notFinite = range.notFinite;
    if (notFinite != null && column.declared == null) {
      notes.add(
          Message.of("column " + column.name + " is a DOUBLE because of " + notFinite)
              .then(orNull(notFinite.field())));
    }
    Example amount = range.first(range.first(Kind.UNIT) != null ? Kind.UNIT : Kind.TAG);
    noteIf(amount, ", without the " + String.join(" or ", range.units()));
    noteIf(range.first(Kind.NANOSECONDS), ", since a timestamp has six places");
    noteIf(range.first(Kind.ZONE), " in UTC, with " + String.join(", ", range.labels(Kind.ZONE)));
    noteIf(range.first(Kind.SERIAL), ", as a spreadsheet counts days");
    noteIf(range.first(Kind.CENTURY), ", since a short year is one from 1969 to 2068");
    if (column.given == null) {
      Stream.of(Kind.CODE, Kind.LABEL, Kind.LAKHS).forEach(kind -> noteIf(range.first(kind), ""));
      if (!column.typeUnder(notation).equals(Type.DOUBLE)) {
        noteIf(range.first(Kind.SHORTENED), ", though a spreadsheet may have cut its digits");
      }
      if (range.first(Kind.ZONED_TIME) != null) {
        noteIf(
            range.first(Kind.LOCAL_TIME), " in UTC, since other cells have a zone and it has none");
      }
      if (range.isAllHexadecimal) {
        noteIf(
            range.first(
                range.first(Kind.HEXADECIMAL) != null ? Kind.HEXADECIMAL : Kind.BARE_EXPONENT),
            "");
      }
    }
    if (column.declared == null && !range.merged.isEmpty() && amount == null) {
      add(
          Message.of(range.merged.get(0) + " and " + range.merged.get(1) + " became one value")
              .then(keepText()));
    }
    if (!orderGiven) {
      shortYear(notation, range);
    }
  }

  private void shortYear(Notation notation, ValueRange range) {
    Example rival = column.ambiguousYear;
    if (notation == Notation.YEAR_FIRST) {
      noteIf(range.first(Kind.SHORT_YEAR), ", with the year first");
    } else if (rival != null && column.fitting.contains(Notation.YEAR_FIRST)) {
      add(
          wasRead(rival, notation)
              .then(": give ")
              .then(Setting.DATE_ORDER, "YMD")
              .then(" if it means " + shown(rival.value())));
    } else if (column.declared == null) {
      noteIf(range.first(Kind.HYPHENS), "");
    }
  }

  /** Notes the reading that was taken as the likelier one of two. */
  void assumed(Notation usual, Example ambiguous) {
    Message note = wasRead(ambiguous, usual).then(": give ");
    add(
        switch (usual) {
          case POINT -> note.then(Setting.DECIMAL, "COMMA").then(" if the file has decimal commas");
          case COMMA -> note.then(Setting.DECIMAL, "POINT").then(" if the file has decimal points");
          case DAY_FIRST -> note.then(Setting.DATE_ORDER, "MDY").then(" if the month is first");
          case MONTH_FIRST, YEAR_FIRST ->
              note.then(Setting.DATE_ORDER, "DMY").then(" if the day is first");
          case BOOLEAN, TEXT -> throw new AssertionError(usual + " has no rival");
        });
  }

  /** Notes that the column stays text for a {@linkplain ColumnProfile#doubtUnder doubt}. */
  void keptAsText(Kind doubt, Notation notation) {
    ValueRange range = column.rangeUnder(notation);
    String reason =
        doubt == Kind.UNIT
            ? "it mixes " + String.join(" and ", range.units().stream().limit(3).toList())
            : range.first(doubt) + " looks like a code";
    asNumbers(reason, range.numberType());
  }

  void keptApart(Notation notation) {
    List<Example> merged = column.rangeUnder(notation).merged;
    isText(Message.of(merged.get(0) + " and " + merged.get(1) + " would be one key as numbers"));
  }

  void onlyDotted() {
    isText(
        Message.of("its points may not part thousands: give ")
            .then(Setting.DECIMAL, "COMMA")
            .then(" if they do"));
  }

  void dotsPartThousands() {
    add(Message.of("the points were taken to part thousands").then(keepText()));
  }

  /** Notes why a column of mostly numbers or dates is text, unless that has been said. */
  void spoiled() {
    Example breaker = column.strays.breaker;
    Example stray = column.strays.stray();
    if (explainsText || breaker == null || !column.strays.isMostlyTyped()) {
      return;
    } else if (stray != null) {
      notes.add(
          Message.of("column " + column.name + " is text because of " + stray)
              .then(orNull(stray.field())));
      return;
    }
    for (Notation notation : column.notationsByPreference()) {
      ValueRange range = firstFieldsIn(notation);
      if (range == null) {
        continue;
      }
      if (range.first(Kind.CODE) != null) {
        asNumbers(breaker + " looks like a code", range.numberType());
        return;
      } else if (column.excluded.contains(notation)) {
        isText(
            Message.of(breaker + " is not written as the settings say: give ")
                .then(settingFor(notation)));
        return;
      } else if (range.first(Kind.SERIAL) != null || range.first(Kind.TERSE) != null) {
        isText(
            Message.of("it mixes dates and numbers, as " + breaker + " shows: give ")
                .then(type(range.widen(Type.DATE)))
                .then(" if all are dates"));
        return;
      }
    }
    isText(
        Message.of(breaker + " is not written like the cells above it")
            .then(orNull(breaker.field())));
  }

  /** Reads the first fields as if their type had been given. Returns null if some do not fit. */
  private @Nullable ValueRange firstFieldsIn(Notation notation) {
    ValueRange range = new ValueRange();
    for (String text : column.strays.typed) {
      List<Oddity> found = new ArrayList<>();
      Object value = notation.read(text, found::add);
      if (value == null) {
        return null;
      }
      range.add(new Example(text, 0, value), text, found);
    }
    return range;
  }

  void isText(Message reason) {
    explainsText = true;
    notes.add(Message.of("column " + column.name + " is text because ").then(reason));
  }

  private void asNumbers(String reason, Type type) {
    isText(Message.of(reason + ": give ").then(type(type)).then(" to load it as numbers"));
  }

  private void noteIf(@Nullable Example example, String how) {
    if (example != null) {
      add(Message.of(example + " was read as " + shown(example.value()) + how).then(keepText()));
    }
  }

  private static Message wasRead(Example example, Notation notation) {
    Object value = notation.read(Spaces.normalize(example.field()));
    return Message.of(example + " was read as " + shown(Objects.requireNonNull(value)));
  }

  private Message keepText() {
    return Message.of(": ").then(toKeepText(column)).then(" to keep the text");
  }

  /** Returns what the user does to make a column text. A load does not do that to a table's. */
  static Message toKeepText(ColumnProfile column) {
    return column.isStored
        ? Message.of("make the column a STRING with ALTER TABLE")
        : Message.of("give ").then(Setting.TYPE, column.name + "=" + Type.STRING);
  }

  /** Returns the advice to take a field for NULL, unless it is too long to be repeated whole. */
  static Message orNull(String field) {
    Message give = Message.of(": give ");
    return (Cells.shown(field).equals("'" + field + "'")
            ? give.then(Setting.NULL, field)
            : give.then(Setting.NULL))
        .then(" if that stands for no value");
  }

  /** Returns the setting that asks for a notation of numbers or dates. */
  static Message settingFor(Notation notation) {
    Message none = Message.of("");
    return switch (notation) {
      case POINT, COMMA -> none.then(Setting.DECIMAL, notation.name());
      case DAY_FIRST -> none.then(Setting.DATE_ORDER, "DMY");
      case MONTH_FIRST -> none.then(Setting.DATE_ORDER, "MDY");
      case YEAR_FIRST -> none.then(Setting.DATE_ORDER, "YMD");
      case BOOLEAN, TEXT -> throw new AssertionError(notation);
    };
  }

  private Message type(Type type) {
    return Message.of("").then(Setting.TYPE, column.name + "=" + type);
  }

  private void add(Message note) {
    notes.add(Message.of("in column " + column.name + ", ").then(note));
  }

  private static String shown(Object value) {
    if (value instanceof LocalDateTime time && time.toLocalTime().equals(LocalTime.MIDNIGHT)) {
      return time.toLocalDate().toString();
    }
    return value instanceof BigDecimal number && Math.abs(number.scale()) < 20
        ? number.toPlainString()
        : Cells.shown(value);
  }
}
