package io.qcc.store.load;

import io.qcc.store.csv.Message;
import io.qcc.store.csv.Setting;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import org.jspecify.annotations.Nullable;

/**
 * Converts the fields of one of a file's columns to the values of a type. A field that does not fit
 * throws IllegalArgumentException, which {@link BatchConverter} catches. Thread-safe.
 *
 * <p>If only a sample was profiled, it also rejects each field that would have led to another type
 * or another note. The load then starts over with a profile of all rows.
 */
final class ColumnConverter {
  private final int fieldIndex;
  private final ColumnProfile profile;
  private final Notation notation;
  private final Type type;

  /** The oddities of the sample, or null if the whole file was profiled. */
  private final @Nullable Set<Oddity> sampled;

  // A kind of time that the sample lacks must not take the quick way, which reports no oddity.
  private final boolean expectsZoned;
  private final boolean expectsLocal;

  /** Another notation that fits the sample too. A field must mean the same in it. */
  private final @Nullable Notation alternative;

  /** The markers such as NA that were kept as text. Both threads of a load add to it. */
  private final Set<String> markers = new ConcurrentSkipListSet<>();

  ColumnConverter(
      int fieldIndex,
      ColumnProfile profile,
      Notation notation,
      boolean complete,
      @Nullable Notation alternative) {
    this.fieldIndex = fieldIndex;
    this.profile = profile;
    this.notation = notation;
    this.type = profile.typeUnder(notation);
    this.sampled = complete ? null : Set.copyOf(profile.rangeUnder(notation).oddities.keySet());
    this.alternative = alternative;
    this.expectsZoned = sampled == null || sampled.contains(new Oddity(Oddity.Kind.ZONED_TIME));
    this.expectsLocal = sampled == null || sampled.contains(new Oddity(Oddity.Kind.LOCAL_TIME));
  }

  /** Returns the index of the column in the file. */
  int fieldIndex() {
    return fieldIndex;
  }

  Type type() {
    return type;
  }

  ColumnProfile profile() {
    return profile;
  }

  /** Returns the field that a table's type could not hold, if this has a wider one. */
  @Nullable Example beyond(Type stored) {
    return profile.rangeUnder(notation).beyond(stored);
  }

  /** Whether the column is text only because it has no value to take a type from. */
  boolean isUnsettled() {
    return profile.declared == null && !profile.hasValue;
  }

  /** Whether that may be so only in the sample. */
  boolean awaitsValue() {
    return sampled != null && isUnsettled();
  }

  List<String> markers() {
    return List.copyOf(markers);
  }

  /** Returns a field encoded as a cell, for a type whose values are stored in 64 bits. */
  long cell(char[] chars, int from, int to) {
    long cell = plainCell(chars, from, to);
    return cell != Cells.NULL ? cell : cellOf(new String(chars, from, to - from));
  }

  /** Reads the usual spelling of a value without allocating, or returns {@link Cells#NULL}. */
  private long plainCell(char[] chars, int from, int to) {
    char point = notation == Notation.POINT ? '.' : ',';
    return switch (type.kind()) {
      case INTEGER -> NumberParser.readPlain(chars, from, to, point, 0);
      case DECIMAL ->
          alternative == null
              ? NumberParser.readPlain(chars, from, to, point, type.scale())
              : Cells.NULL;
      case DOUBLE ->
          alternative == null ? NumberParser.readPlainDouble(chars, from, to, point) : Cells.NULL;
      case DATE -> IsoDates.readPlain(chars, from, to);
      case TIMESTAMP, TIMESTAMPTZ -> plainTime(chars, from, to);
      case BOOLEAN, STRING, NUMERIC, UUID, BYTES -> Cells.NULL;
    };
  }

  private long plainTime(char[] chars, int from, int to) {
    boolean isZoned = to > from && chars[to - 1] == 'Z';
    boolean isExpected = isZoned ? expectsZoned : expectsLocal;
    return isExpected ? IsoDates.readPlainTime(chars, from, to) : Cells.NULL;
  }

  private long cellOf(String field) {
    Object value = value(field);
    try {
      return Cells.toCell(type, value);
    } catch (IllegalArgumentException e) {
      // The notation has read the field, so it is of the right kind, and a wider type may hold it.
      ValueRange range = new ValueRange();
      range.add(new Example(field, 0, Objects.requireNonNull(value)), field, List.of());
      Type wider = value instanceof Double ? Type.DOUBLE : range.widen(type);
      throw new Misfit(
          misfit(field)
              .then(
                  value instanceof Double && profile.isStored
                      ? Message.of(": make the column a DOUBLE with ALTER TABLE")
                      : Message.of(": give ").then(Setting.TYPE, profile.name + "=" + wider)),
          e);
    }
  }

  /** Returns the value of a field, for a type whose values are stored as objects. */
  @Nullable Object object(String text) {
    if (type.kind() != Type.Kind.STRING) {
      return Cells.toObject(type, value(text));
    } else if (Notation.isMarker(text)) {
      markers.add(text);
    }
    return Cells.toObject(type, text);
  }

  private @Nullable Object value(String field) {
    String text = Spaces.normalize(field);
    if (Notation.isMissing(text)) {
      return null;
    }
    List<Oddity> found = new ArrayList<>(0);
    Object value = notation.read(text, found::add);
    if (value == null || (sampled != null && !agreesWithSample(text, value, found, sampled))) {
      throw new Misfit(unreadable(field, text), null);
    }
    for (Oddity oddity : found) {
      if (oddity.kind().needsGivenType() && profile.given == null) {
        throw new Misfit(
            misfit(field)
                .then(": give ")
                .then(Setting.TYPE, profile.name + "=" + type)
                .then(" if it is a date"),
            null);
      }
    }
    return ofOwnType(value);
  }

  private Message unreadable(String field, String text) {
    for (Notation other : Notation.of(type)) {
      if (other != notation && other.read(text) != null) {
        String differs =
            Cells.shown(field)
                + (other.isDate()
                    ? " has its parts in another order"
                    : " has another decimal sign");
        return profile.excluded.contains(other)
            ? Message.of(differs + " than the settings say: give ")
                .then(ColumnNotes.settingFor(other))
            : Message.of(differs + " than the cells above it: mend it, or ")
                .then(ColumnNotes.toKeepText(profile));
      }
    }
    return misfit(field)
        .then(ColumnNotes.orNull(field))
        .then(", or ")
        .then(ColumnNotes.toKeepText(profile));
  }

  private Message misfit(String field) {
    return Message.of(Cells.shown(field) + " does not fit the type " + type);
  }

  /** Converts what a notation has read, where the type's values are of another class. */
  private Object ofOwnType(Object value) {
    return switch (type.kind()) {
      case TIMESTAMP -> Values.toTime(value);
      case TIMESTAMPTZ, UUID -> Values.cast(value, type);
      case BYTES -> hexadecimal((String) value);
      case DATE ->
          value instanceof LocalDateTime time && time.toLocalTime().equals(LocalTime.MIDNIGHT)
              ? time.toLocalDate()
              : value;
      case INTEGER, DECIMAL, NUMERIC, DOUBLE, BOOLEAN, STRING -> value;
    };
  }

  /** A cast would also take base64, or bare digits, and store the bytes of that text. */
  private Object hexadecimal(String text) {
    if (!text.startsWith("\\x")) {
      throw new IllegalArgumentException(
          Cells.shown(text) + " does not fit the type BYTES, which is written as in \\x00ff");
    }
    return Values.cast(text, type);
  }

  private boolean agreesWithSample(
      String text, Object value, List<Oddity> found, Set<Oddity> known) {
    return known.containsAll(found)
        && (alternative == null
            || value.equals(Objects.requireNonNullElse(alternative.read(text), value)))
        && (profile.declared != null || staysAsInferred(value, text));
  }

  /** Whether the same type would have been inferred if the sample had held this value. */
  private boolean staysAsInferred(Object value, String text) {
    if (!(value instanceof BigDecimal number)) {
      return !(value instanceof LocalDateTime && type.equals(Type.DATE));
    }
    return switch (type.kind()) {
      case DOUBLE -> ValueRange.fitsDouble(number);
      case NUMERIC ->
          !NumberParser.hasExponent(text) || profile.rangeUnder(notation).takesResidue(number);
      case INTEGER, DECIMAL -> number.scale() <= type.scale();
      case BOOLEAN, STRING, DATE, TIMESTAMP, TIMESTAMPTZ, UUID, BYTES -> false;
    };
  }
}
