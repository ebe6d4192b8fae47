package io.qcc.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.ChildJvm;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExamplesTest {
  private static final Path ROOT = Path.of("..");
  private static final Pattern SNIPPET = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "io.qcc.examples.Transfer | [70, 130]",
        "io.qcc.examples.Steps    | 110",
        "io.qcc.examples.PooledBuffers | 108 1",
        "io.qcc.examples.OrderedLog | [30, 20, 50]",
      })
  void runs(Class<?> example, String output) throws Exception {
    assertThat(ChildJvm.run(List.of(), example).cleanOutput()).isEqualTo(output);
  }

  @Test
  void everySnippetInTheDocsIsFromAnExample() throws IOException {
    String examples = unindented(textOf(Path.of("src/test/java/io/qcc/examples")));
    String docs = Files.readString(ROOT.resolve("README.md")) + textOf(ROOT.resolve("docs"));

    assertThat(SNIPPET.matcher(docs).results().map(snippet -> unindented(snippet.group(1))))
        .isNotEmpty()
        .allMatch(examples::contains);
  }

  private static String textOf(Path folder) throws IOException {
    StringBuilder text = new StringBuilder();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.{md,java}")) {
      for (Path file : files) {
        text.append(Files.readString(file));
      }
    }
    return text.toString();
  }

  private static String unindented(String code) {
    return code.lines().map(String::strip).collect(Collectors.joining("\n"));
  }
}
