package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.engine.Qcc;
import io.qcc.store.command.Wording;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where the store would name a method of CsvLoad, the command names its flag. */
class FlagWordingTest {
  @TempDir Path folder;

  @Test
  void everySettingIsAFlagOfLoad() {
    String help = Cli.run("load --help").out();

    assertThat(Wording.settings())
        .isNotEmpty()
        .allSatisfy(name -> assertThat(help).contains(new FlagWording().setting(name, null)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"load", "replay"})
  void aFaultInTheLayoutNamesItsFlag(String command) throws IOException {
    run(command, "t.csv", "a,b\n1,2\n3,4,5\n")
        .assertRefused(1, "line 3", "give --delimiter or --skip if");
    run(command, "t.csv", "a\n1\n", "--skip", "5").assertRefused(1, "fewer lines than --skip");
    run(command, "t.csv", "a,name\n1,Bo\0\n").assertRefused(1, "needs --encoding");
    run(command, "t.csv", "a\né\n", "--encoding", "ascii").assertRefused(1, "name the --encoding");
  }

  @Test
  void anAmbiguityNamesTheFlagWithEachValue() throws IOException {
    run("load", "t.csv", "a;b\n1;1,234\n")
        .assertRefused(1, "give --decimal point or --decimal comma");
    run("load", "t.csv", "a\n03/04/2024\n")
        .assertRefused(1, "give --date-order dmy or --date-order mdy");
  }

  @Test
  void theUsersOwnTextIsLeftAsItIs() throws IOException {
    run("load", "CsvLoad.skip", "CsvLoad.dateOrder(DMY)\n03/04/2024\n")
        .assertRefused(
            1, "CsvLoad.skip, line 2", "in column CsvLoad.dateOrder(DMY)", "--date-order dmy");
    assertThat(run("load", "t.csv", "a\n1\n2\nCsvLoad.skip\n").out())
        .contains("is text because of 'CsvLoad.skip'");
  }

  private Cli run(String command, String name, String text, String... options) throws IOException {
    String file = Files.writeString(folder.resolve(name), text).toString();
    Stream<String> start =
        command.equals("load")
            ? Stream.of(command, folder.resolve("db").toString(), file)
            : Stream.of(command, file, "--write", "a");
    return Cli.run(
        Qcc::create, false, Stream.concat(start, Stream.of(options)).toArray(String[]::new));
  }
}
