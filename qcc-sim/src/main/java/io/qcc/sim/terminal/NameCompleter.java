package io.qcc.sim.terminal;

import io.qcc.store.command.SqlText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;

/** Offers the keywords, tables, columns, commands or files that may stand at the cursor. */
final class NameCompleter implements Completer {
  private static final List<String> KEYWORDS =
      List.of(
          ("alter analyze and begin between by case cast check column commit conflict constraint"
                  + " create default delete desc describe distinct drop else end except exists"
                  + " explain foreign from group having index inner insert intersect into join key"
                  + " left like limit materialized not null offset order over partition primary"
                  + " references returning rollback select set show table tables then union unique"
                  + " update using values view when where with")
              .split(" ", -1));

  private static final Pattern BEFORE_TABLE =
      Pattern.compile("(?is).*(\\b(from|join|into|update|table|describe)|^\\s*\\\\d)\\s+");
  private static final Pattern BEFORE_FILE = Pattern.compile("(?s)\\s*\\.(load|read|backup)\\s.*");

  /** A name with one of these is not offered, since it could drive the terminal. */
  private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

  /** Where the entry names no table yet, the columns of this many are looked up. */
  private static final int MAX_TABLES_SEARCHED = 50;

  private final Vocabulary vocabulary;

  NameCompleter(Vocabulary vocabulary) {
    this.vocabulary = vocabulary;
  }

  static boolean isCommand(String entry) {
    return entry.stripLeading().startsWith(".");
  }

  @Override
  public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
    for (String word : wordsFor(line.line(), line.cursor(), line.word())) {
      candidates.add(new Candidate(word, word, null, null, null, null, !word.endsWith("/")));
    }
  }

  /** Returns the completions of the word that ends at the cursor, in any letter case. */
  List<String> wordsFor(String entry, int cursor, String word) {
    String before = entry.substring(0, cursor - word.length());
    List<String> words = new ArrayList<>();
    try {
      try {
        addWords(words, entry, before, word);
      } finally {
        vocabulary.release();
      }
    } catch (IOException | RuntimeException e) {
      // The store cannot be reached, of which the next statement will tell. Keywords still serve.
    }
    return words.stream()
        .filter(each -> startsWith(each, word) || startsWith(each, '"' + word))
        .filter(each -> !INVISIBLE.matcher(each).find())
        .distinct()
        .toList();
  }

  private void addWords(List<String> words, String entry, String before, String word)
      throws IOException {
    if (BEFORE_TABLE.matcher(before).matches()) {
      vocabulary.tables().forEach(table -> words.add(SqlText.spell(table)));
    } else if (BEFORE_FILE.matcher(before).matches()) {
      words.addAll(filesFor(word));
    } else if (isCommand(entry)) {
      words.addAll(before.isBlank() ? vocabulary.commands() : List.of());
    } else if (before.endsWith(".")) {
      addColumns(words, entry, vocabulary.tables());
    } else {
      boolean upper = !word.equals(word.toLowerCase(Locale.ROOT));
      KEYWORDS.forEach(keyword -> words.add(upper ? keyword.toUpperCase(Locale.ROOT) : keyword));
      if (!before.isBlank()) {
        List<String> tables = vocabulary.tables();
        tables.forEach(table -> words.add(SqlText.spell(table)));
        addColumns(words, entry, tables);
      }
    }
  }

  /** Adds the columns of the tables that the entry names, or else those of any. */
  private void addColumns(List<String> words, String entry, List<String> tables)
      throws IOException {
    List<String> named = tables.stream().filter(table -> mentions(entry, table)).toList();
    List<String> searched = named.isEmpty() ? tables : named;
    for (String table : searched.subList(0, Math.min(searched.size(), MAX_TABLES_SEARCHED))) {
      vocabulary.columns(table).forEach(column -> words.add(SqlText.spell(column)));
    }
  }

  private static boolean mentions(String entry, String table) {
    return Pattern.compile("(?iU)(?<!\\w)" + Pattern.quote(table) + "(?!\\w)")
        .matcher(entry)
        .find();
  }

  private static List<String> filesFor(String word) throws IOException {
    String folder = word.substring(0, word.lastIndexOf('/') + 1);
    try (Stream<Path> files = Files.list(Path.of(FileNames.withHome(folder)))) {
      return files
          .map(file -> folder + file.getFileName() + (Files.isDirectory(file) ? "/" : ""))
          .map(path -> path.contains(" ") ? '"' + path + '"' : path)
          .toList();
    }
  }

  private static boolean startsWith(String text, String start) {
    return text.regionMatches(true, 0, start, 0, start.length());
  }
}
