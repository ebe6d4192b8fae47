package io.qcc.examples;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A fenced block of the manual.
 *
 * @param line the number of the line that opens the fence
 */
record Block(String page, int line, String language, String text) {
  static final Path ROOT = Path.of("..");

  private static final Pattern FENCED =
      Pattern.compile("^( *)```(\\w*)\n(.*?)^\\1```$", Pattern.DOTALL | Pattern.MULTILINE);

  /** Returns the paths of the manual's pages, from the root of the project. */
  static List<String> pages() throws IOException {
    try (Stream<Path> files = Files.list(ROOT.resolve("docs"))) {
      Stream<String> docs =
          files.map(file -> "docs/" + file.getFileName()).filter(page -> page.endsWith(".md"));
      return Stream.concat(Stream.of("README.md"), docs.sorted()).toList();
    }
  }

  static List<Block> allIn(String page) throws IOException {
    String markdown = Files.readString(ROOT.resolve(page));
    List<Block> blocks = new ArrayList<>();
    for (Matcher fenced = FENCED.matcher(markdown); fenced.find(); ) {
      int line = (int) markdown.substring(0, fenced.start()).lines().count() + 1;
      String text = fenced.group(3).indent(-fenced.group(1).length());
      blocks.add(new Block(page, line, fenced.group(2), text));
    }
    return blocks;
  }

  boolean isIn(String language) {
    return this.language.equals(language);
  }

  @Override
  public String toString() {
    return page + ":" + line;
  }
}
