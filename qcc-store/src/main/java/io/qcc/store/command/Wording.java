package io.qcc.store.command;

import io.qcc.store.csv.CsvFault;
import io.qcc.store.csv.Message;
import io.qcc.store.csv.Setting;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.load.Notes;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Words the store's failures and notes for a front end that has its own names for the settings of a
 * load. The front end implements {@link #setting}, and calls the other methods.
 */
@FunctionalInterface
public interface Wording {
  /** Returns the name of every setting that a message can recommend, such as DATE_ORDER. */
  static List<String> settings() {
    return Stream.of(Setting.values()).map(Setting::name).toList();
  }

  /**
   * Returns the front end's words for a setting.
   *
   * @param name one of {@link #settings}
   * @param value the value that is recommended, such as DMY, or null if the user is to choose one
   */
  String setting(String name, @Nullable String value);

  /** Returns the message of any failure, with the settings in the front end's words. */
  default String messageOf(Throwable failure) {
    Throwable worded = failure instanceof InvalidRequestException ? failure.getCause() : failure;
    return worded instanceof CsvFault fault
        ? text(fault.message())
        : Objects.requireNonNullElse(failure.getMessage(), failure.toString());
  }

  /**
   * Returns the notes of a load, with the settings in the front end's words.
   *
   * @param notes the very list that the load returned, since a copy no longer knows its settings
   */
  default List<String> notesOf(List<String> notes) {
    if (!(notes instanceof Notes original)) {
      throw new IllegalArgumentException("Pass the list of notes that the load returned");
    }
    return original.messages().stream().map(this::text).toList();
  }

  private String text(Message message) {
    return message.text((setting, value) -> setting(setting.name(), value));
  }
}
