package io.qcc.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds the manual's Java to two rules. Each snippet compiles by itself, so it shows each name that
 * it uses. And each is run: here, if the page shows its output, or else as a part of an example.
 */
class SnippetsTest {
  /** Its blocks are whole files that use each other, and .ci/follow-tutorial runs them. */
  private static final String TUTORIAL = "docs/tutorial.md";

  @TempDir private static Path classes;

  @BeforeAll
  static void everySnippetCompilesByItselfAndRunsQuietly() throws Exception {
    List<Javac.Source> sources = new ArrayList<>();
    for (Snippet snippet : snippets()) {
      sources.add(snippet.source());
    }

    assertThat(Javac.compile(sources, classes)).isEmpty();

    List<String> programs = withOutput().map(Snippet::className).toList();
    assertThat(Launcher.run(classes, programs).cleanOutput()).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("withOutput")
  void printsWhatThePageShows(Snippet snippet) throws IOException {
    assertThat(Launcher.outputOf(classes, snippet.className()))
        .as("%s", snippet)
        .isEqualToNormalizingNewlines(snippet.output().orElseThrow());
  }

  @Test
  void aSnippetWithNoOutputIsFromAnExample() throws IOException {
    String examples = withoutSpaces(examples());

    // A snippet may leave out what lies between two of its paragraphs.
    assertThat(snippets())
        .filteredOn(snippet -> snippet.output().isEmpty())
        .isNotEmpty()
        .allMatch(
            snippet ->
                Stream.of(snippet.block().text().split("\n\n"))
                    .allMatch(paragraph -> examples.contains(withoutSpaces(paragraph))));
  }

  @Test
  void theFilesOfTheTutorialCompile(@TempDir Path folder) throws IOException {
    List<Javac.Source> files =
        Block.allIn(TUTORIAL).stream()
            .filter(block -> block.isIn("java"))
            .map(block -> new Javac.Source(block, block.text()))
            .toList();

    assertThat(files).isNotEmpty();
    assertThat(Javac.compile(files, folder)).isEmpty();
  }

  @Test
  void aNameThatIsNotShownIsAnError(@TempDir Path folder) throws IOException {
    Snippet shows = planted(10, "Store store = Store.inMemory();\nstore.close();\n");
    Snippet hides = planted(20, "void end() {\n  store.close();\n}\n");

    assertThat(Javac.compile(List.of(shows.source(), hides.source()), folder))
        .singleElement()
        .asString()
        .startsWith("page.md:22: ")
        .contains("store");
  }

  private static Snippet planted(int line, String code) {
    return new Snippet(new Block("page.md", line, "java", code), Optional.empty());
  }

  static Stream<Snippet> withOutput() throws IOException {
    return snippets().stream().filter(snippet -> snippet.output().isPresent());
  }

  private static List<Snippet> snippets() throws IOException {
    List<Snippet> snippets = new ArrayList<>();
    for (String page : Block.pages()) {
      if (!page.equals(TUTORIAL)) {
        snippets.addAll(Snippet.allIn(page));
      }
    }
    return snippets;
  }

  private static String examples() throws IOException {
    StringBuilder text = new StringBuilder();
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(Path.of("src/main/java/io/qcc/examples"))) {
      for (Path file : files) {
        text.append(Files.readString(file));
      }
    }
    return text.toString();
  }

  private static String withoutSpaces(String code) {
    return code.replaceAll("\\s", "");
  }
}
