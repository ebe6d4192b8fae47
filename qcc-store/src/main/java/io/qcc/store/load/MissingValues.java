package io.qcc.store.load;

import io.qcc.store.csv.Message;
import io.qcc.store.csv.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Words the notes on what a file lacks. One note stands for all the columns that it concerns. */
final class MissingValues {
  private static final int MAX_NAMED = 8;

  private MissingValues() {}

  /** Call this once all rows have been converted. */
  static List<Message> notesOn(@Nullable ColumnConverter[] converters) {
    Map<String, List<String>> byMarker = new TreeMap<>();
    List<String> unsettled = new ArrayList<>();
    for (ColumnConverter converter : converters) {
      if (converter != null) {
        String name = converter.profile().name;
        converter
            .markers()
            .forEach(
                marker -> byMarker.computeIfAbsent(marker, absent -> new ArrayList<>()).add(name));
        if (converter.isUnsettled()) {
          unsettled.add(name);
        }
      }
    }
    List<Message> notes = new ArrayList<>();
    byMarker.forEach(
        (marker, columns) ->
            notes.add(
                Message.of("'" + marker + "' was kept as text in " + named(columns))
                    .then(ColumnNotes.orNull(marker))));
    if (!unsettled.isEmpty()) {
      notes.add(
          Message.of(
                  "there is no value in "
                      + named(unsettled)
                      + ", so the type is STRING until a load brings one: give ")
              .then(Setting.TYPE)
              .then(" to settle it now"));
    }
    return notes;
  }

  private static String named(List<String> columns) {
    int more = columns.size() - MAX_NAMED;
    return (columns.size() == 1 ? "column " : "columns ")
        + String.join(", ", columns.subList(0, Math.min(MAX_NAMED, columns.size())))
        + (more > 0 ? " and " + more + " more" : "");
  }
}
