package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.INTEGER;
import static io.qcc.store.function.ArgumentKind.STRING;

import io.qcc.store.expr.Invocation;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;

/** The functions on regular expressions. Each takes a text and a pattern, and last any options. */
final class RegexFunctions {
  private RegexFunctions() {}

  static void register(FunctionRegistry registry) {
    registry
        .define("regexp_matches", "regexp_like")
        .takes(STRING, STRING)
        .optionally(STRING)
        .returns(Type.BOOLEAN, call -> matches(call, false));
    registry
        .define("regexp_full_match")
        .takes(STRING, STRING)
        .optionally(STRING)
        .returns(Type.BOOLEAN, call -> matches(call, true));
    registry
        .define("regexp_extract")
        .takes(STRING, STRING)
        .optionally(INTEGER)
        .optionally(STRING)
        .returns(Type.STRING, RegexFunctions::extract);
    registry
        .define("regexp_replace")
        .takes(STRING, STRING, STRING)
        .optionally(STRING)
        .returns(Type.STRING, RegexFunctions::replace);
  }

  private static boolean matches(Invocation call, boolean whole) {
    return matcher(call, options(call, 2)).matches(call.string(0), whole, call.meter());
  }

  private static String extract(Invocation call) {
    RegexMatcher matcher = matcher(call, options(call, 3));
    int group = group(matcher, call.count() > 2 ? call.integer(2) : 0);
    String text = call.string(0);
    return matcher.find(text, 0, call.meter())
        ? text.substring(matcher.start(group), matcher.end(group))
        : "";
  }

  /** An empty match that touches the match before it is not replaced. */
  private static String replace(Invocation call) {
    String options = options(call, 3);
    RegexMatcher matcher = matcher(call, options.replace("g", ""));
    String text = call.string(0);
    StringBuilder result = new StringBuilder();
    int copied = 0;
    int from = 0;
    boolean isFirst = true;
    while (from <= text.length()
        && (isFirst || options.contains("g"))
        && matcher.find(text, from, call.meter())) {
      if (isFirst || matcher.end(0) > copied) {
        result.append(text, copied, matcher.start(0));
        appendReplacement(call, matcher, result);
        copied = matcher.end(0);
        from = copied;
        isFirst = false;
      } else {
        from += from < text.length() ? Character.charCount(text.codePointAt(from)) : 1;
      }
    }
    Strings.requireLength((long) result.length() + text.length() - copied);
    return isFirst ? text : result.append(text, copied, text.length()).toString();
  }

  private static void appendReplacement(
      Invocation call, RegexMatcher matcher, StringBuilder result) {
    String replacement = call.string(2);
    call.meter().spend(replacement.length());
    int at = 0;
    while (at < replacement.length()) {
      char next = replacement.charAt(at++);
      if (next != '\\') {
        result.append(next);
      } else {
        char escaped = at < replacement.length() ? replacement.charAt(at++) : ' ';
        if (escaped == '\\') {
          result.append(escaped);
        } else if (escaped >= '0' && escaped <= '9') {
          int group = group(matcher, escaped - '0');
          result.append(call.string(0), matcher.start(group), matcher.end(group));
        } else {
          throw Refusal.INVALID_ARGUMENT.of(
              "In a replacement, a backslash must be followed by a digit or another backslash");
        }
      }
      Strings.requireLength(result.length());
    }
  }

  private static int group(RegexMatcher matcher, long number) {
    if (number < 0 || number > matcher.groups) {
      throw Refusal.INVALID_ARGUMENT.of(
          "This regular expression gives the groups 0 to " + matcher.groups + ", not " + number);
    }
    return (int) number;
  }

  private static String options(Invocation call, int index) {
    return call.count() > index ? call.string(index) : "";
  }

  private static RegexMatcher matcher(Invocation call, String options) {
    return call.compiled(
        RegexMatcher.class,
        call.string(1),
        options,
        (pattern, flags) -> new RegexMatcher(pattern, flags, call.meter()));
  }
}
