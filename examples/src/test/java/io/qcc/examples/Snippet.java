package io.qcc.examples;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A Java block of the manual, which holds either statements or the members of a class.
 *
 * @param output what the page says that it prints, which is the next block if that is of text
 */
record Snippet(Block block, Optional<String> output) {
  /** All that a snippet may use without showing it. Spring has a DuplicateKeyException too. */
  private static final String IMPORTS =
      """
      io.qcc.api.* io.qcc.cluster.* io.qcc.engine.* io.qcc.epoch.* io.qcc.jdbc.*
      io.qcc.micrometer.* io.qcc.store.* io.qcc.store.failure.* io.qcc.store.schema.*
      java.io.* java.math.* java.net.* java.nio.* java.nio.charset.* java.nio.file.* java.sql.*
      java.time.* java.util.* java.util.concurrent.* java.util.concurrent.atomic.*
      java.util.concurrent.locks.* java.util.function.* java.util.stream.* javax.sql.*
      io.micrometer.core.instrument.* io.micrometer.core.instrument.simple.*
      org.springframework.dao.ConcurrencyFailureException org.springframework.jdbc.core.simple.*
      org.springframework.jdbc.support.* org.springframework.transaction.support.*
      """
          .replaceAll("(\\S+)\\s", "import $1;");

  static List<Snippet> allIn(String page) throws IOException {
    List<Block> blocks = Block.allIn(page);
    List<Snippet> snippets = new ArrayList<>();
    for (int i = 0; i < blocks.size(); i++) {
      if (blocks.get(i).isIn("java")) {
        Optional<Block> next = blocks.stream().skip(i + 1).findFirst();
        Optional<String> output = next.filter(block -> block.isIn("text")).map(Block::text);
        snippets.add(new Snippet(blocks.get(i), output));
      }
    }
    return snippets;
  }

  /** Returns the name of the class that {@link #source} declares. */
  String className() {
    return packageName() + ".Main";
  }

  /** Returns the snippet as a class in a package of its own, where it sees no other snippet. */
  Javac.Source source() throws IOException {
    String members = block.text();
    Javac.Source statements =
        inClass("public static void main(String[] $) throws Exception {" + members + "}");
    return Javac.parses(statements) ? statements : inClass(members);
  }

  private Javac.Source inClass(String members) {
    return new Javac.Source(
        block, "package " + packageName() + ";" + IMPORTS + "class Main {" + members + "}");
  }

  private String packageName() {
    return block.toString().replaceAll("\\W", "_");
  }

  @Override
  public String toString() {
    return block.toString();
  }
}
