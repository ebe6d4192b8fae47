package io.qcc.store.function;

import io.qcc.store.expr.Meter;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads one regular expression, in the syntax of RE2, which has nothing that needs backtracking.
 */
final class RegexParser {
  private static final int MAX_CHARS = 10_000;
  private static final int MAX_DEPTH = 64;
  private static final int MAX_COUNT = 1000;
  private static final long WORK_PER_CHAR = 256;

  private static final Pattern QUANTIFIER = Pattern.compile("[*+?]|\\{(\\d{1,9})(,(\\d{1,9})?)?}");
  private static final Pattern GROUP_NAME = Pattern.compile("\\?P?<\\w+>");
  private static final Pattern FLAGS = Pattern.compile("\\?(?=[^)])([ims]*)(?:-([ims]+))?([:)])");
  private static final Map<String, Regex> ESCAPED_ANCHORS =
      Map.of(
          "\\A", Regex.Anchor.TEXT_START,
          "\\z", Regex.Anchor.TEXT_END,
          "\\b", Regex.Anchor.WORD_BOUNDARY,
          "\\B", Regex.Anchor.NO_WORD_BOUNDARY);

  private final RegexScanner scanner;
  private boolean isLiteral;

  /** Those that hold here: i ignores case, m anchors to lines, and s lets a dot take a newline. */
  private String flags = "";

  private int groups;
  private int depth;

  RegexParser(String pattern, String options, Meter meter) {
    if (pattern.length() > MAX_CHARS) {
      throw Refusal.LIMIT_EXCEEDED.of(
          "A regular expression may have at most " + MAX_CHARS + " characters");
    }
    meter.spend(WORK_PER_CHAR * pattern.length());
    scanner = new RegexScanner(pattern);
    for (int i = 0; i < options.length(); i++) {
      switch (options.charAt(i)) {
        case 'i' -> setFlags("i", "");
        case 'c' -> setFlags("", "i");
        case 's' -> setFlags("s", "");
        case 'm', 'n', 'p' -> setFlags("", "s");
        case 'l' -> isLiteral = true;
        default ->
            throw Refusal.INVALID_ARGUMENT.of(
                "The options of a regular expression are c, i, l, m, n, p and s, and g in regexp_replace, not "
                    + Cells.shown(options));
      }
    }
  }

  Regex parse() {
    Regex whole = isLiteral ? literal() : choice();
    if (!scanner.atEnd()) {
      throw scanner.invalid("a ) closes nothing");
    }
    return new Regex.Group(0, whole);
  }

  /** Returns the number of the last capturing group that has been read. */
  int groups() {
    return groups;
  }

  private Regex literal() {
    List<Regex> parts = new ArrayList<>();
    while (!scanner.atEnd()) {
      int point = scanner.take();
      parts.add(new Regex.Step(new CharClass.Builder(has('i')).add(point, point).build(false)));
    }
    return new Regex.Sequence(parts);
  }

  /** choice: {atom [quantifier]} {| {atom [quantifier]}} */
  private Regex choice() {
    List<Regex> alternatives = new ArrayList<>();
    do {
      List<Regex> parts = new ArrayList<>();
      while (!scanner.atEnd() && !scanner.at("|") && !scanner.at(")")) {
        Regex atom = atom();
        if (atom != null) {
          parts.add(quantified(atom));
        }
      }
      alternatives.add(parts.size() == 1 ? parts.get(0) : new Regex.Sequence(parts));
    } while (scanner.accept("|"));
    return alternatives.size() == 1 ? alternatives.get(0) : new Regex.Choice(alternatives);
  }

  /** Returns null for what only sets flags. */
  private @Nullable Regex atom() {
    if (scanner.accept(QUANTIFIER) != null) {
      throw scanner.invalid("a quantifier follows nothing that it can repeat");
    } else if (scanner.accept("(")) {
      return group();
    } else if (scanner.accept("^")) {
      return has('m') ? Regex.Anchor.LINE_START : Regex.Anchor.TEXT_START;
    } else if (scanner.accept("$")) {
      return has('m') ? Regex.Anchor.LINE_END : Regex.Anchor.TEXT_END;
    } else if (scanner.accept(".")) {
      CharClass.Builder excluded = new CharClass.Builder(false);
      return new Regex.Step((has('s') ? excluded : excluded.add('\n', '\n')).build(true));
    }
    for (Map.Entry<String, Regex> anchor : ESCAPED_ANCHORS.entrySet()) {
      if (scanner.accept(anchor.getKey())) {
        return anchor.getValue();
      }
    }
    return new Regex.Step(scanner.charClass(has('i')));
  }

  /** Reads from after the parenthesis. Flags last to the end of the group that they are set in. */
  private @Nullable Regex group() {
    String outerFlags = flags;
    MatchResult setting = scanner.accept(FLAGS);
    if (setting != null) {
      setFlags(setting.group(1), setting.start(2) < 0 ? "" : setting.group(2));
      if (setting.group(3).equals(")")) {
        return null;
      }
    } else if (scanner.accept(GROUP_NAME) == null && scanner.at("?")) {
      throw scanner.invalid("(? takes only a name or the flags i, m and s, and no lookaround");
    }
    if (++depth > MAX_DEPTH) {
      throw Refusal.TOO_COMPLEX.of(
          "A regular expression may nest at most " + MAX_DEPTH + " groups deep");
    }
    int number = setting == null ? ++groups : 0;
    Regex body = choice();
    if (!scanner.accept(")")) {
      throw scanner.invalid("a ( is not closed");
    }
    depth--;
    flags = outerFlags;
    return setting == null ? new Regex.Group(number, body) : body;
  }

  private Regex quantified(Regex atom) {
    MatchResult quantifier = scanner.accept(QUANTIFIER);
    if (quantifier == null) {
      return atom;
    }
    int least = quantifier.group().equals("+") ? 1 : 0;
    int most = quantifier.group().equals("?") ? 1 : Regex.Repeat.UNBOUNDED;
    if (quantifier.start(1) >= 0) {
      least = count(quantifier.group(1));
      if (quantifier.start(2) < 0) {
        most = least;
      } else if (quantifier.start(3) >= 0) {
        most = count(quantifier.group(3));
      }
    }
    if (most < least) {
      throw scanner.invalid("the counts in " + quantifier.group() + " run backwards");
    }
    return new Regex.Repeat(atom, least, most, !scanner.accept("?"));
  }

  private int count(String digits) {
    int count = Integer.parseInt(digits);
    if (count > MAX_COUNT) {
      throw scanner.invalid("a count may be at most " + MAX_COUNT);
    }
    return count;
  }

  private boolean has(char flag) {
    return flags.indexOf(flag) >= 0;
  }

  private void setFlags(String on, String off) {
    StringBuilder next = new StringBuilder();
    for (char flag : new char[] {'i', 'm', 's'}) {
      if ((has(flag) || on.indexOf(flag) >= 0) && off.indexOf(flag) < 0) {
        next.append(flag);
      }
    }
    flags = next.toString();
  }
}
