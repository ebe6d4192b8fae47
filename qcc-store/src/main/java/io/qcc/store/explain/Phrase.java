package io.qcc.store.explain;

import io.qcc.api.keys.Labels;
import java.util.Iterator;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Some SQL, which is cut short if it is long, and how tightly its outermost operator binds. */
record Phrase(String text, Binding binding) {
  private static final int MAX_CHARS = 400;
  private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_]*");

  /** From the loosest. */
  enum Binding {
    OR,
    AND,
    NOT,
    COMPARISON,
    CONCATENATION,
    SUM,
    PRODUCT,
    ATOM
  }

  Phrase {
    text = shortened(text);
  }

  static Phrase atom(String text) {
    return new Phrase(text, Binding.ATOM);
  }

  static String name(String name) {
    String plain = Labels.plain(name);
    return PLAIN_NAME.matcher(plain).matches() ? plain : '"' + plain.replace("\"", "\"\"") + '"';
  }

  /** Joins the texts of some items, and looks at no more of them than it has room for. */
  static <T extends @Nullable Object> String joined(
      Iterable<T> items, String separator, Function<? super T, String> textOf) {
    StringJoiner text = new StringJoiner(separator);
    for (Iterator<T> rest = items.iterator(); rest.hasNext() && text.length() <= MAX_CHARS; ) {
      text.add(textOf.apply(rest.next()));
    }
    return shortened(text.toString());
  }

  /** Returns its text as an operand of an operator, in parentheses unless it binds more tightly. */
  String under(Binding operator) {
    return binding.compareTo(operator) > 0 ? text : "(" + text + ")";
  }

  private static String shortened(String text) {
    if (text.length() <= MAX_CHARS) {
      return text;
    }
    int end = Character.isLowSurrogate(text.charAt(MAX_CHARS)) ? MAX_CHARS - 1 : MAX_CHARS;
    return text.substring(0, end) + "...";
  }
}
