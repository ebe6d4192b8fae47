package io.qcc.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Checks what the manual's pages say of each other and of the build. */
class PagesTest {
  private static final String LINK = "\\]\\((?!https?:)([^)\\s]+)\\)";
  private static final String VERSION = "<artifactId>qcc-[\\w-]+</artifactId>\\s*<version>(.*?)<";

  @Test
  void everyLinkLeadsToAFileAndAHeading() throws IOException {
    List<String> broken = new ArrayList<>();
    for (String page : Block.pages()) {
      for (String link : find(LINK, read(page).replaceAll("(?s)```.*?```", ""))) {
        if (!leadsSomewhere(Block.ROOT.resolve(page), link)) {
          broken.add(page + ": " + link);
        }
      }
    }

    assertThat(broken).isEmpty();
  }

  @Test
  void theReadmeListsEveryPage() throws IOException {
    String readme = read("README.md");
    String manual = readme.substring(readme.indexOf("## Manual"));

    assertThat(find(LINK, manual))
        .containsAll(Block.pages().stream().filter(page -> page.startsWith("docs/")).toList());
  }

  @Test
  void aDependencyHasTheVersionOfTheBuild() throws IOException {
    List<String> shown = new ArrayList<>();
    for (String page : Block.pages()) {
      shown.addAll(find(VERSION, read(page)));
      shown.addAll(find("io\\.qcc:qcc-[\\w-]+:(\\d[\\w.-]*\\w)", read(page)));
    }

    assertThat(shown).containsOnly(find(VERSION, read("pom.xml")).get(0));
  }

  private static boolean leadsSomewhere(Path page, String link) throws IOException {
    String[] parts = link.split("#", 2);
    Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]);
    return Files.exists(target) && (parts.length == 1 || anchorsOf(target).contains(parts[1]));
  }

  /** Returns the anchors that GitHub makes of a page's headings. */
  private static List<String> anchorsOf(Path page) throws IOException {
    return find("(?m)^#+ (.*)$", Files.readString(page)).stream()
        .map(heading -> heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", ""))
        .map(heading -> heading.replace(' ', '-'))
        .toList();
  }

  private static List<String> find(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static String read(String file) throws IOException {
    return Files.readString(Block.ROOT.resolve(file));
  }
}
