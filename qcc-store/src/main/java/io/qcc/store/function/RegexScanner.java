package io.qcc.store.function;

import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A place in a regular expression. It reads what stands for one character, in all its forms. */
final class RegexScanner {
  private static final Pattern SHORTHAND = Pattern.compile("\\\\([dswDSW])");
  private static final Pattern CATEGORY = Pattern.compile("\\\\([pP])(?:\\{(\\w{1,32})}|(\\w))");
  private static final Pattern NAMED_CLASS = Pattern.compile("\\[:(\\^?)([a-z]{1,32}):]");
  private static final Pattern HEX =
      Pattern.compile("x(?:\\{(\\p{XDigit}{1,6})}|(\\p{XDigit}{2}))");
  private static final Pattern DASH = Pattern.compile("-(?=[^]])");

  /** Each is given by the first and last characters of its ranges. */
  private static final Map<String, String> CLASSES =
      Map.ofEntries(
          Map.entry("alnum", "09AZaz"),
          Map.entry("alpha", "AZaz"),
          Map.entry("ascii", "\0\177"),
          Map.entry("blank", "\t\t  "),
          Map.entry("cntrl", "\0\37\177\177"),
          Map.entry("digit", "09"),
          Map.entry("graph", "!~"),
          Map.entry("lower", "az"),
          Map.entry("print", " ~"),
          Map.entry("punct", "!/:@[`{~"),
          Map.entry("space", "\t\r  "),
          Map.entry("upper", "AZ"),
          Map.entry("word", "09AZ__az"),
          Map.entry("xdigit", "09AFaf"));

  private final String pattern;
  private int at;

  RegexScanner(String pattern) {
    this.pattern = pattern;
  }

  boolean atEnd() {
    return at == pattern.length();
  }

  boolean at(String text) {
    return pattern.startsWith(text, at);
  }

  boolean accept(String text) {
    boolean found = at(text);
    at += found ? text.length() : 0;
    return found;
  }

  /** Passes a token of a fixed form, and returns it; or returns null if none stands here. */
  @Nullable MatchResult accept(Pattern token) {
    Matcher matcher = token.matcher(pattern).region(at, pattern.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    at = matcher.end();
    return matcher;
  }

  /** Reads the next character as itself. */
  int take() {
    if (atEnd()) {
      throw invalid("it ends too early");
    }
    int point = pattern.codePointAt(at);
    at += Character.charCount(point);
    return point;
  }

  /** Reads a character, an escape, or a class in brackets. */
  CharClass charClass(boolean ignoresCase) {
    CharClass.Builder members = new CharClass.Builder(ignoresCase);
    if (accept("[")) {
      boolean negated = accept("^");
      do {
        addMember(members, ignoresCase);
      } while (!accept("]"));
      return members.build(negated);
    } else if (!addShorthand(members)) {
      int point = character();
      members.add(point, point);
    }
    return members.build(false);
  }

  IllegalArgumentException invalid(String reason) {
    return Refusal.INVALID_REGULAR_EXPRESSION.of(
        "The regular expression " + Cells.shown(pattern) + " is refused: " + reason);
  }

  private void addMember(CharClass.Builder members, boolean ignoresCase) {
    MatchResult named = at("[") ? accept(NAMED_CLASS) : null;
    if (named != null) {
      boolean isOneCase = named.group(2).equals("lower") || named.group(2).equals("upper");
      String ranges = CLASSES.get(ignoresCase && isOneCase ? "alpha" : named.group(2));
      if (ranges == null) {
        throw invalid("there is no class " + named.group());
      }
      members.addAll(ranges, !named.group(1).isEmpty());
    } else if (!addShorthand(members)) {
      int first = character();
      int last = accept(DASH) == null ? first : character();
      if (last < first) {
        throw invalid("a range of characters runs backwards");
      }
      members.add(first, last);
    }
  }

  private boolean addShorthand(CharClass.Builder members) {
    MatchResult shorthand = at("\\") ? accept(SHORTHAND) : null;
    if (shorthand != null) {
      char letter = shorthand.group(1).charAt(0);
      String ranges =
          switch (Character.toLowerCase(letter)) {
            case 'd' -> "09";
            case 's' -> "\t\n\f\r  ";
            default -> "09AZ__az";
          };
      members.addAll(ranges, Character.isUpperCase(letter));
      return true;
    }
    MatchResult category = at("\\") ? accept(CATEGORY) : null;
    if (category != null
        && !members.addCategory(eitherOf(category, 2), category.group(1).equals("P"))) {
      throw invalid(category.group() + " is not a general category of Unicode, as \\p{Lu} is");
    }
    return category != null;
  }

  private int character() {
    if (!accept("\\")) {
      return take();
    }
    MatchResult hex = accept(HEX);
    if (hex != null) {
      int point = Integer.parseInt(eitherOf(hex, 1), 16);
      if (!Character.isValidCodePoint(point)) {
        throw invalid("there is no character \\" + hex.group());
      }
      return point;
    }
    int point = take();
    int control = "afnrtv".indexOf(point);
    if (control >= 0) {
      return "\7\f\n\r\t\13".charAt(control);
    } else if (Character.isLetterOrDigit(point)) {
      String what = Character.isDigit(point) ? "the backreference \\" : "the escape \\";
      throw invalid(what + Character.toString(point) + " is not supported");
    }
    return point;
  }

  /** Returns a group, or if that took no part, the next. */
  private static String eitherOf(MatchResult token, int group) {
    return token.group(token.start(group) >= 0 ? group : group + 1);
  }
}
