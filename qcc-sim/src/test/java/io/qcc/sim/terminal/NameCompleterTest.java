package io.qcc.sim.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jline.reader.ParsedLine;
import org.jline.reader.Parser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In each entry, ^ is where the cursor stands. */
class NameCompleterTest implements Vocabulary {
  private final Map<String, List<String>> tables =
      new TreeMap<>(
          Map.of(
              "payments", List.of("payer", "Unit Price", "pay\u001b[2J"),
              "people", List.of("payroll", "from")));
  private boolean held;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sel^                       | select
          SEL^                       | SELECT
          select * from p^           | payments,people
          select pay^                | payments,payer,payroll
          select pay^ from people    | payments,payroll
          select p.^ from people p   | payroll,"from"
          select unit^ from payments | "Unit Price"
          .ta^                       | .tables
          .describe PE^              | people
          """)
  void offersWhatMayStandAtTheCursor(String entry, String expected) {
    assertThat(String.join(",", complete(entry))).isEqualTo(expected);
    assertThat(held).as("the store is still held").isFalse();
  }

  @Test
  void offersFilesToTheCommandsThatTakeOne(@TempDir Path folder) throws IOException {
    Files.createFile(folder.resolve("sales.csv"));
    Files.createDirectory(folder.resolve("saved"));
    assertThat(complete(".load " + folder + "/sa^"))
        .containsExactlyInAnyOrder(folder + "/sales.csv", folder + "/saved/");
  }

  @Override
  public List<String> commands() {
    return List.of(".tables", ".timer");
  }

  @Override
  public List<String> tables() {
    held = true;
    return List.copyOf(tables.keySet());
  }

  @Override
  public List<String> columns(String table) {
    return tables.get(table);
  }

  @Override
  public void release() {
    held = false;
  }

  private List<String> complete(String entry) {
    ParsedLine line =
        new EntryParser()
            .parse(entry.replace("^", ""), entry.indexOf('^'), Parser.ParseContext.COMPLETE);
    return new NameCompleter(this).wordsFor(line.line(), line.cursor(), line.word());
  }
}
