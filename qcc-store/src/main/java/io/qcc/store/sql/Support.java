package io.qcc.store.sql;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Refuses what is not supported. The parser knows the clauses of many dialects, and gains more with
 * each version. So the binder names those that it reads, and any other that is set is refused.
 */
final class Support {
  private static final Set<String> NOT_CLAUSES =
      Set.of(
          "Class",
          "Features",
          "Values",
          "ASTNode",
          "Parent",
          "SelectBody",
          "PlainSelect",
          "SetOperationList");

  private static final ClassValue<List<Clause>> CLAUSES =
      new ClassValue<>() {
        @Override
        protected List<Clause> computeValue(Class<?> type) {
          Object blank = blankOf(type);
          return Stream.of(type.getMethods())
              .filter(
                  method ->
                      method.getName().matches("(get|is)[A-Z].*")
                          && method.getParameterCount() == 0)
              .filter(method -> !Modifier.isStatic(method.getModifiers()))
              .map(
                  method ->
                      new Clause(
                          method.getName().replaceFirst("get|is", ""),
                          method,
                          blank == null ? null : read(method, blank)))
              .filter(clause -> !NOT_CLAUSES.contains(clause.name))
              .toList();
        }
      };

  private Support() {}

  /** Returns a node, unless it has a clause other than those named, as by their getters. */
  static <T> T only(T node, String... understood) {
    List<String> names = List.of(understood);
    for (Clause clause : CLAUSES.get(node.getClass())) {
      Object value = names.contains(clause.name) ? null : read(clause.getter, node);
      if (value != null && !value.equals(clause.unset)) {
        throw refusal(words(clause.name.replaceFirst("(Items)?List$|Expressions?$", "")), node);
      }
    }
    return node;
  }

  static IllegalArgumentException refusal(Object node) {
    String kind = node.getClass().getSimpleName();
    return refusal(
        words(
            kind.replace("ParenthesedSelect", "Subquery")
                .replace("Analytic", "WindowFunction")
                .replaceFirst("Expression$|Statement$", "")),
        node);
  }

  static IllegalArgumentException refusal(String what, Object node) {
    return new IllegalArgumentException(what + " is not supported, in: " + shown(node));
  }

  /** Returns the start of a node's text, for a message. */
  static String shown(Object node) {
    try {
      String text = Lexis.restored(node.toString()).replaceAll("\\s+", " ").strip();
      return text.length() > 120 ? text.substring(0, 120) + "..." : text;
    } catch (StackOverflowError longChain) {
      return "a statement that is too long to show";
    }
  }

  private static String words(String camelCase) {
    return camelCase.replaceAll("(?<=[a-z])(?=[A-Z])", " ").toUpperCase(Locale.ROOT);
  }

  /**
   * Returns null for whatever is unset or empty. A boxed false has been set, as by WITH NO DATA.
   */
  private static @Nullable Object read(Method getter, Object node) {
    try {
      Object value = getter.invoke(node);
      return (getter.getReturnType().isPrimitive() && Objects.equals(value, false))
              || (value instanceof Collection<?> items && items.isEmpty())
              || Map.of().equals(value)
          ? null
          : value;
    } catch (ReflectiveOperationException doesNotApply) {
      if (doesNotApply.getCause() instanceof Error error) {
        throw error; // a full stack must not hide a clause
      }
      return null;
    }
  }

  private static @Nullable Object blankOf(Class<?> type) {
    try {
      return type.getConstructor().newInstance();
    } catch (ReflectiveOperationException hasNone) {
      return null;
    }
  }

  private record Clause(String name, Method getter, @Nullable Object unset) {}
}
