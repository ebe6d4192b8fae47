package io.qcc.store.sql.parse;

import io.qcc.store.schema.Type;
import io.qcc.store.value.TypeNames;
import java.util.Set;

/** Reads the name of a type. It takes in the parts that QCC lacks too, to refuse the whole. */
final class TypeParser {
  private static final Set<String> MODIFIERS = Keywords.setOf("signed unsigned zerofill");

  private final Tokens tokens;

  TypeParser(Tokens tokens) {
    this.tokens = tokens;
  }

  /** type: (word | DOUBLE PRECISION | CHARACTER VARYING) [( size [, size] )] [zone] */
  Type type() {
    Token first = tokens.current();
    if (!Keywords.isName(first)) {
      throw tokens.expected("a type");
    }
    StringBuilder name = new StringBuilder(tokens.take().text());
    if (first.is("double")
        ? tokens.at("precision")
        : ((first.is("character") || first.is("char")) && tokens.at("varying"))) {
      name.append(' ').append(tokens.take().text());
    }
    int endOfWords = name.length();
    if (tokens.accept("(")) {
      name.append('(').append(size());
      if (tokens.accept(",")) {
        name.append(", ").append(size());
      }
      tokens.expect(")");
      name.append(')');
    }
    return named(first, name.insert(endOfWords, zone()).append(suffix()).toString());
  }

  /** Whether these tokens start a zone. */
  static boolean isZone(Token first, Token second) {
    return (first.is("with") || first.is("without")) && second.is("time");
  }

  /** Returns the type of a name, which starts at the given token. */
  Type named(Token first, String name) {
    try {
      return TypeNames.parse(name);
    } catch (IllegalArgumentException unknown) {
      throw tokens.unsupported(first, "The type " + Errors.shown(name));
    }
  }

  /** size: digits | MAX */
  private String size() {
    String digits = tokens.current().text();
    if (!Lexer.isDigits(digits) && !tokens.at("max")) {
      throw tokens.expected("a whole number");
    }
    String size = LiteralParser.withoutLeadingZeros(digits);
    tokens.takeAs(size);
    return size;
  }

  /** zone: (WITH | WITHOUT) TIME ZONE */
  private String zone() {
    if (!isZone(tokens.current(), tokens.next())) {
      return "";
    }
    String words = " " + tokens.takeKeyword().key() + " time zone";
    tokens.expect("time");
    tokens.expect("zone");
    return words;
  }

  /** Returns what follows the name and changes the type. No such type is supported. */
  private String suffix() {
    if (tokens.at("[")) {
      return "[]";
    } else if (MODIFIERS.contains(tokens.current().key())) {
      return " " + tokens.current().text();
    }
    return "";
  }
}
