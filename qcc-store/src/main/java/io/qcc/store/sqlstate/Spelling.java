package io.qcc.store.sqlstate;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Suggests what an unknown name may have been meant as. */
public final class Spelling {
  private static final int MAX_LISTED = 20;

  private Spelling() {}

  /** Returns the end of a sentence: the nearest name, or else the names that there are. */
  public static String suggest(String unknown, Collection<String> known) {
    if (known.isEmpty()) {
      return "";
    }
    Set<String> pairs = pairsOf(unknown);
    ToDoubleFunction<String> likeness =
        name -> {
          Set<String> others = pairsOf(name);
          return 2.0
              * others.stream().filter(pairs::contains).count()
              / (others.size() + pairs.size());
        };
    String nearest = Collections.max(known, Comparator.comparingDouble(likeness));
    return likeness.applyAsDouble(nearest) >= 0.4
        ? "; did you mean " + nearest + "?"
        : known.stream().limit(MAX_LISTED).collect(Collectors.joining(", ", "; there are: ", ""));
  }

  private static Set<String> pairsOf(String name) {
    String text = " " + name.toLowerCase(Locale.ROOT) + " ";
    return IntStream.range(1, text.length())
        .mapToObj(i -> text.substring(i - 1, i + 1))
        .collect(Collectors.toSet());
  }
}
