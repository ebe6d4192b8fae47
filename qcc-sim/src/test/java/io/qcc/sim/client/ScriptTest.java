package io.qcc.sim.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A script gives back its statements and their places, wherever its stream is cut. */
class ScriptTest {
  private static final List<String> PARTS =
      List.of(
          " 'a;''\n.b'",
          " \"c;\"\"\"",
          " `;`",
          " -- ; '\n",
          " /* ; /* ' */ ;\n */",
          "\r\n",
          "\n.5",
          " - 1 / 2",
          " || 'é😀'");
  private static final List<String> GAPS =
      List.of("", " ", "\n", ";", "-- it's; not\n", "/* a\n;\n/* b */\n.c */");

  @Test
  void randomScriptsComeBackWhereverTheyAreCut() throws IOException {
    for (long seed = 0; seed < 500; seed++) {
      Random random = new Random(seed);
      StringBuilder script = new StringBuilder();
      List<Script.Step> expected = new ArrayList<>();
      for (int steps = random.nextInt(6); steps > 0; steps--) {
        script.append(some(random, GAPS));
        boolean isCommand = random.nextInt(4) == 0;
        String text = isCommand ? ".load it's;.csv" : "select" + some(random, PARTS);
        long line = 1 + script.chars().filter(letter -> letter == '\n').count();
        expected.add(new Script.Step(text, line, script.length() - script.lastIndexOf("\n")));
        script.append(text);
        if (steps > 1 || random.nextBoolean()) {
          script.append(isCommand ? "\n" : ";").append(some(random, GAPS));
        }
      }
      String text = (random.nextBoolean() ? "\ufeff" : "") + script;
      assertThat(stepsOf(trickle(text, random))).as("seed %d", seed).isEqualTo(expected);
    }
  }

  @Test
  void aStatementIsHandedOutBeforeMoreIsRead() throws IOException {
    InputStream silent =
        new InputStream() {
          @Override
          public int read() {
            throw new AssertionError("The script waited for more input");
          }
        };
    Script script = new Script(new SequenceInputStream(bytesOf("select 1;.help\n"), silent));
    assertThat(script.next().text()).isEqualTo("select 1");
    assertThat(script.next().text()).isEqualTo(".help");
  }

  @Test
  void onlyOneStatementIsLimitedInLength() throws IOException {
    String comments = ("-- " + "x".repeat(1020) + "\n").repeat(64);
    int copies = Script.MAX_STATEMENT_CHARS / comments.length() + 2;
    assertThat(stepsOf(repeated("select 1;", comments, copies, "select 2")))
        .extracting(Script.Step::line)
        .containsExactly(1L, 1L + 64 * copies);
    assertThatIOException()
        .isThrownBy(() -> stepsOf(repeated("select 1;\nselect '", comments, copies, "'")))
        .withMessageContainingAll("line 2", "longer than");
  }

  @Test
  void aByteThatIsNotUtf8IsRefusedAtItsLine() throws IOException {
    byte[] bytes = "select 1;\nselect\n'é';".getBytes(ISO_8859_1);
    Script script = new Script(new ByteArrayInputStream(bytes));
    assertThat(script.next().text()).isEqualTo("select 1");
    assertThatIOException().isThrownBy(script::next).withMessageContainingAll("line 3", "UTF-8");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          ~~                   | true
          select 1; -- done    | true
          select 1; .tables    | true
          select 1             | false
          select 1 -- ;        | false
          select ';            | false
          select 1; select 2   | false
          select 1; /* /* */ ; | false
          """)
  void anEntryIsCompleteOnlyAfterItsLastSemicolon(String entry, boolean complete) {
    assertThat(Script.isComplete(entry)).isEqualTo(complete);
  }

  private static String some(Random random, List<String> parts) {
    return String.join(
        "", random.ints(random.nextInt(4), 0, parts.size()).mapToObj(parts::get).toList());
  }

  private static InputStream trickle(String text, Random random) {
    int most = 1 + random.nextInt(30);
    return new ByteArrayInputStream(text.getBytes(UTF_8)) {
      @Override
      public synchronized int read(byte[] into, int from, int length) {
        return super.read(into, from, Math.min(length, 1 + random.nextInt(most)));
      }
    };
  }

  private static InputStream repeated(String head, String middle, int copies, String tail) {
    return new SequenceInputStream(
        Collections.enumeration(
            Stream.of(List.of(head), Collections.nCopies(copies, middle), List.of(tail))
                .flatMap(List::stream)
                .map(ScriptTest::bytesOf)
                .toList()));
  }

  private static InputStream bytesOf(String text) {
    return new ByteArrayInputStream(text.getBytes(UTF_8));
  }

  private static List<Script.Step> stepsOf(InputStream in) throws IOException {
    Script script = new Script(in);
    List<Script.Step> steps = new ArrayList<>();
    for (Script.Step step = script.next(); step != null; step = script.next()) {
      steps.add(step);
    }
    return steps;
  }
}
