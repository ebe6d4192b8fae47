package io.qcc.store.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads a file of the corpus, whose format is in the README beside the files. */
final class Script {
  private static final Pattern DIRECTIVE =
      Pattern.compile(
          "statement|reopen|change \\d+|query( unordered)?|refused \\w+|plan (has|lacks) \\w+");
  private static final Set<String> WITH_EXPECTATION = Set.of("query", "refused");
  private static final Pattern REPEAT = Pattern.compile("<<(\\d+):(.*?)>>");

  private Script() {}

  /**
   * One record.
   *
   * @param place its file and line
   * @param directive the words of its first line
   * @param parameters each a type and a value, or NULL
   * @param expected the lines after its dashes
   */
  record Step(
      String place,
      List<String> directive,
      List<String> parameters,
      String sql,
      List<String> expected) {
    String kind() {
      return directive.get(0);
    }
  }

  static List<Step> parse(String file, List<String> lines) {
    List<Step> steps = new ArrayList<>();
    for (int start = 0; start < lines.size(); start++) {
      if (!lines.get(start).isEmpty() && !lines.get(start).startsWith("#")) {
        int end = start;
        while (end < lines.size() && !lines.get(end).isEmpty()) {
          end++;
        }
        steps.add(step(file + ":" + (start + 1), lines.subList(start, end)));
        start = end;
      }
    }
    return steps;
  }

  private static Step step(String place, List<String> lines) {
    if (!DIRECTIVE.matcher(lines.get(0)).matches()) {
      throw new AssertionError(place + ": unknown directive: " + lines.get(0));
    }
    List<String> directive = List.of(lines.get(0).split(" "));
    List<String> parameters =
        lines.stream()
            .skip(1)
            .takeWhile(line -> line.startsWith("? "))
            .map(line -> line.substring(2))
            .toList();
    int dashes = lines.contains("----") ? lines.indexOf("----") : lines.size();
    String sql = expanded(String.join("\n", lines.subList(1 + parameters.size(), dashes)));
    List<String> expected = lines.subList(Math.min(dashes + 1, lines.size()), lines.size());
    if (expected.isEmpty() == WITH_EXPECTATION.contains(directive.get(0))
        || sql.isEmpty() != directive.get(0).equals("reopen")) {
      throw new AssertionError(place + ": the record lacks a part, or has one too many");
    }
    return new Step(place, directive, parameters, sql, expected);
  }

  private static String expanded(String sql) {
    return REPEAT
        .matcher(sql)
        .replaceAll(
            repeat -> {
              String text = repeat.group(2).replace("\\n", "\n").replace("\\r", "\r");
              return Matcher.quoteReplacement(
                  IntStream.rangeClosed(1, Integer.parseInt(repeat.group(1)))
                      .mapToObj(i -> text.replace("#", Integer.toString(i)))
                      .collect(Collectors.joining()));
            });
  }
}
