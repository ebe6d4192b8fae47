package io.qcc.store.sql.parse;

import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads literals and parameters. */
final class LiteralParser {
  private static final int MAX_PARAMETER_DIGITS = 9;

  private static final Set<String> TIME_TYPES =
      Keywords.setOf("date datetime time timestamp timestamptz");

  /**
   * The types that make a literal of a string or a number after them. The others, such as TEXT, are
   * common names of columns, and a string after one of those is its alias.
   */
  private static final Set<String> PREFIX_TYPES =
      Keywords.setOf(
          "bigint blob bool decimal double float hugeint int integer long numeric real smallint"
              + " tinyint uuid varchar");

  private final Tokens tokens;
  private final TypeParser types;
  private int parametersRead;
  private int highestParameter;

  LiteralParser(Tokens tokens) {
    this.tokens = tokens;
    types = new TypeParser(tokens);
  }

  static String withoutLeadingZeros(String digits) {
    int start = 0;
    while (start < digits.length() - 1 && digits.charAt(start) == '0') {
      start++;
    }
    return digits.substring(start);
  }

  int highestParameter() {
    return highestParameter;
  }

  /** Returns the literal or the parameter that comes next, or null if something else does. */
  @Nullable Expression literal() {
    Token first = tokens.current();
    return switch (first.kind()) {
      case NUMBER -> new Expression.NumberLiteral(first.start(), tokens.take().text());
      case STRING -> new Expression.StringLiteral(first.start(), tokens.take().value());
      case PARAMETER -> parameter(first);
      case WORD -> literalWithKeyword(first);
      case QUOTED_NAME, SYMBOL, UNCLOSED, END -> null;
    };
  }

  private @Nullable Expression literalWithKeyword(Token first) {
    if (tokens.accept("null")) {
      return new Expression.NullLiteral(first.start());
    } else if (first.is("true") || first.is("false")) {
      return new Expression.BooleanLiteral(first.start(), tokens.takeAs(first.key()).is("true"));
    } else if (first.is("interval")) {
      return atInterval() ? interval() : null;
    } else if (TIME_TYPES.contains(first.key())) {
      return dateTime(first);
    } else if (LexicalRules.isBytesLiteral(first, tokens.next())) {
      return bytes(first);
    }
    return PREFIX_TYPES.contains(first.key()) ? typed(first) : null;
  }

  /** parameter: ? | ?digits | $digits */
  private Expression parameter(Token token) {
    parametersRead++;
    String digits = withoutLeadingZeros(token.text().substring(1));
    if (digits.length() > MAX_PARAMETER_DIGITS || digits.equals("0")) {
      throw tokens.error(
          token,
          Refusal.WRONG_PARAMETER_COUNT,
          "Parameter " + Errors.shown(digits) + " has no value");
    } else if (digits.isEmpty() && highestParameter + 1 != parametersRead) {
      // Some databases number a bare ? by its place, and others by the highest number before it.
      throw tokens.unsupported(token, "A bare ? after a numbered one", "number them all");
    }
    int number = digits.isEmpty() ? parametersRead : Integer.parseInt(digits);
    highestParameter = Math.max(highestParameter, number);
    tokens.takeAs(token.text().substring(0, 1).concat(digits));
    return new Expression.Parameter(token.start(), number);
  }

  /** bytes: X'hexadecimal digits' */
  private Expression bytes(Token first) {
    tokens.takeKeyword();
    tokens.label.omitSpace();
    Token digits = tokens.take();
    return new Expression.Cast(
        first.start(),
        new Expression.StringLiteral(digits.start(), "\\x" + digits.value()),
        Type.BYTES);
  }

  /** dateTime: (DATE | TIMESTAMP [zone] | TIMESTAMPTZ | DATETIME) string */
  private @Nullable Expression dateTime(Token first) {
    if (TypeParser.isZone(tokens.next(), tokens.after(tokens.next()))) {
      Type zoned = types.type();
      if (!tokens.at(Token.Kind.STRING)) {
        throw tokens.expected("a time in quotes");
      }
      return new Expression.DateTimeLiteral(first.start(), zoned, tokens.take().value());
    } else if (tokens.next().text().startsWith("\"")) {
      throw tokens.unsupported(
          tokens.next(), "A date or time in double quotes", "use ', or write AS before an alias");
    } else if (!tokens.next().is(Token.Kind.STRING)) {
      return null;
    }
    Type type = types.named(first, tokens.takeKeyword().upperCase());
    return new Expression.DateTimeLiteral(first.start(), type, tokens.take().value());
  }

  /** typed: type (string | number). The number is cast from its text, as the string is. */
  private @Nullable Expression typed(Token first) {
    Token value = tokens.next();
    if (first.is("double") && value.is("precision")) {
      value = tokens.after(value);
    }
    if (value.is("(")) {
      value = afterSizes(value);
    }
    if (!value.is(Token.Kind.STRING) && !value.is(Token.Kind.NUMBER)) {
      return null;
    }
    Type type = types.type();
    tokens.takeAs(value.is(Token.Kind.STRING) ? value.text() : "'" + value.text() + "'");
    return new Expression.Cast(
        first.start(), new Expression.StringLiteral(value.start(), value.value()), type);
  }

  /** Looks past {@code (5)} or {@code (5, 2)}. For anything else it returns the parenthesis. */
  private Token afterSizes(Token opening) {
    Token closing = tokens.after(tokens.after(opening));
    if (closing.is(",")) {
      closing = tokens.after(tokens.after(closing));
    }
    return closing.is(")") ? tokens.after(closing) : opening;
  }

  /** A column may be named interval, so {@code interval - 3} is a literal only before a unit. */
  private boolean atInterval() {
    Token amount = tokens.next();
    if (amount.is("-")) {
      Token number = tokens.after(amount);
      return number.is(Token.Kind.NUMBER) && Keywords.isTimeUnit(tokens.after(number));
    }
    return amount.is(Token.Kind.STRING) || amount.is(Token.Kind.NUMBER);
  }

  /** interval: INTERVAL 'amount unit' | INTERVAL ('amount' | [-] number) unit */
  private Expression interval() {
    Token first = tokens.takeKeyword();
    String sign = "";
    if (tokens.accept("-")) {
      tokens.label.omitSpace();
      sign = "-";
    }
    Token amount = tokens.take();
    List<String> words = wordsOf(sign.concat(amount.value()));
    if (Keywords.isTimeUnit(tokens.current())) {
      words.add(tokens.take().text());
    }
    if (words.size() != 2) {
      throw tokens.unsupported(first, "An interval other than like '3 days'");
    }
    return new Expression.Interval(
        first.start(), new Expression.StringLiteral(amount.start(), words.get(0)), words.get(1));
  }

  private static List<String> wordsOf(String text) {
    List<String> words = new ArrayList<>();
    int start = 0;
    for (int end = 0; end <= text.length(); end++) {
      if (end == text.length() || Character.isWhitespace(text.charAt(end))) {
        if (end > start) {
          words.add(text.substring(start, end));
        }
        start = end + 1;
      }
    }
    return words;
  }
}
