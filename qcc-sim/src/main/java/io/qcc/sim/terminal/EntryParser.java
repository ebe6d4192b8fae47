package io.qcc.sim.terminal;

import io.qcc.sim.client.Script;
import java.util.List;
import org.jline.reader.CompletingParsedLine;
import org.jline.reader.EOFError;
import org.jline.reader.ParsedLine;
import org.jline.reader.Parser;

/** Tells JLine whether Enter ends an entry, and which word Tab is to complete. */
final class EntryParser implements Parser {
  @Override
  public ParsedLine parse(String entry, int cursor, ParseContext context) {
    if (context != ParseContext.COMPLETE && !isWhole(entry)) {
      throw new EOFError(-1, -1, "The statement goes on");
    }
    int end = Math.min(cursor, entry.length());
    int start = end;
    while (start > 0 && isInWord(entry, start - 1)) {
      start--;
    }
    return new Word(entry, end, entry.substring(start, end));
  }

  @Override
  public boolean isEscapeChar(char letter) {
    return false;
  }

  /** Someone who does not know the shell yet tries three words first, so they need no semicolon. */
  private static boolean isWhole(String entry) {
    return entry.matches("(?i)\\s*(help|exit|quit)\\s*") || Script.isComplete(entry);
  }

  /** A command is one word, with its dot, and its arguments may be paths. */
  private static boolean isInWord(String entry, int index) {
    char letter = entry.charAt(index);
    return NameCompleter.isCommand(entry)
        ? !Character.isWhitespace(letter)
        : Character.isLetterOrDigit(letter) || letter == '_' || letter == '"';
  }

  /** The part of a word that lies before the cursor. */
  private record Word(String line, int cursor, String word) implements CompletingParsedLine {
    @Override
    public int wordCursor() {
      return word.length();
    }

    @Override
    public int wordIndex() {
      return 0;
    }

    @Override
    public List<String> words() {
      return List.of(word);
    }

    @Override
    public CharSequence escape(CharSequence candidate, boolean complete) {
      return candidate;
    }

    @Override
    public int rawWordCursor() {
      return word.length();
    }

    @Override
    public int rawWordLength() {
      return word.length();
    }
  }
}
