package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.qcc.engine.Qcc;
import io.qcc.testing.SharedData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command names an option for each guess about a type, and accepts that option. */
class LoadNotesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      dollars | --type amount=STRING | sum(amount) | 1455.50
      euros | --type Betrag=STRING | sum(betrag) | -1095.50
      percent | --type margin=STRING | max(margin) | 12.50
      hex_ids | --type voucher=INTEGER | min(voucher) | 12e3
      versions | --type version=STRING | count(*) | 3
      ymd_short | --date-order ymd | max(day) | 2015-03-25
      dd_mm_yy | --date-order ymd | max(day) | 2025-03-15
      iso_nanos | --type at=STRING | max(at) | 2025-03-14 18:59:15.123456
      zone_names | --type at=STRING | max(at) | 2025-03-15 06:05:00
      dates_and_serials | --type day=DATE | count(*) | 5
      us_thousands | --decimal comma | max(students) | 6718
      header_only header_only_next | --type amount=STRING | sum(amount) | 24941.09
      scale_march scale_april | widened | sum(price) | 35.05
      """)
  void aSavedFileGetsItsValuesAndANote(String files, String note, String select, String value) {
    Path data = SharedData.ROOT.resolve("saved-csv");
    assumeTrue(Files.isDirectory(data));
    String printed = "";
    for (String file : files.split(" ")) {
      Cli load = run("load", data.resolve(file + ".csv").toString(), "--table", "t");
      printed = load.out() + load.err();
    }

    assertThat(printed).contains(note);
    assertThat(value(select)).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      1 2 -- | --null=-- | sum(v) | 3
      1 2 - | --null=- | sum(v) | 3
      x NA | --null NA | count(v) | 1
      25/03/14 | --date-order ymd | max(v) | 2025-03-14
      13/06/2025 45833 | --type v=DATE | max(v) | 2025-06-25
      """)
  void theOptionThatANoteNamesWorks(String cells, String option, String select, String value)
      throws IOException {
    String text = "n,v\n0," + cells.replace(" ", "\n0,");
    String file = Files.writeString(folder.resolve("t.csv"), text).toString();
    Cli first = run("load", file, "--table", "first");
    assertThat(first.out() + first.err()).contains(option);

    run(
        "load",
        Stream.concat(Stream.of(file), Stream.of(option.split(" "))).toArray(String[]::new));

    assertThat(value(select)).isEqualTo(value);
  }

  private String value(String select) {
    return run("query", "select " + select + " as v from t", "--format", "csv")
        .out()
        .replace("v\n", "")
        .strip();
  }

  private Cli run(String command, String... args) {
    return Cli.run(
        Qcc::create,
        false,
        Stream.concat(Stream.of(command, folder.resolve("db").toString()), Stream.of(args))
            .toArray(String[]::new));
  }
}
