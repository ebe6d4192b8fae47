package io.qcc.store.load;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.CsvLoad;
import io.qcc.store.command.Wording;
import io.qcc.store.value.TypeNames;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Does what a note or a refusal recommends, so that a test can see whether that works. */
final class Advice {
  private Advice() {}

  /** Applies the first setting that the notes name. */
  static CsvLoad follow(List<String> notes, CsvLoad load) {
    return follow(wording -> wording.notesOf(notes), load);
  }

  static CsvLoad follow(Throwable refusal, CsvLoad load) {
    return follow(wording -> wording.messageOf(refusal), load);
  }

  private static CsvLoad follow(Consumer<Wording> message, CsvLoad load) {
    List<String[]> named = new ArrayList<>();
    message.accept(
        (name, value) -> {
          named.add(new String[] {name, value});
          return name;
        });
    assertThat(named).as("the settings that are named").isNotEmpty();
    String value = named.get(0)[1];
    return switch (named.get(0)[0]) {
      case "NULL" -> load.nullText(value);
      case "DECIMAL" -> load.decimal(CsvLoad.DecimalSign.valueOf(value));
      case "DATE_ORDER" -> load.dateOrder(CsvLoad.DateOrder.valueOf(value));
      case "TYPE" -> load.type(value.split("=")[0], TypeNames.parse(value.split("=")[1]));
      default -> throw new AssertionError(named.get(0)[0]);
    };
  }
}
