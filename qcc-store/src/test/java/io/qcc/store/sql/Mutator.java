package io.qcc.store.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Changes a statement by whole tokens, mostly for others of their kind. Unlike random bytes, that
 * often leaves a statement which parses and binds, and so reaches the code that runs it.
 */
final class Mutator {
  private static final Pattern TOKEN =
      Pattern.compile("x?'(?:[^']|'')*'|\"[^\"]*\"|\\d+(?:\\.\\d+)?|\\w+|::|\\|\\||[<>!]=|<>|\\S");

  private static final List<String> TYPES =
      words(
          "bigint numeric decimal(9,2) double boolean varchar date timestamp timestamptz uuid bytes");

  private static final List<String> VALUES =
      words(
          "null default 0 -1 0.005 1e308 9223372036854775807 -9223372036854775808 true '' 'é' now()"
              + " x'' x'00ff' '\\x0' date'9999-12-31' timestamptz'1969-12-31T23:59:59.999999+05:30'"
              + " uuid'80000000-0000-0000-ffff-ffffffffffff' encode(x'ff','base64')"
              + " decode('ff','hex')");

  private static final List<String> CLAUSES =
      List.of(
          "not null",
          "unique",
          "primary key",
          "generated always as identity",
          "default 1",
          "check (false)",
          "cascade",
          "desc",
          "order by 1 desc limit 1",
          "is null");

  private final SplittableRandom random;

  /** They are the other statements of the file, which name the same tables. */
  private final List<List<String>> donors;

  Mutator(List<String> statements, SplittableRandom random) {
    this.random = random;
    this.donors =
        statements.stream().map(Mutator::tokensOf).filter(each -> !each.isEmpty()).toList();
  }

  String mutate(String statement) {
    List<String> tokens = new ArrayList<>(tokensOf(statement));
    do {
      change(tokens);
    } while (random.nextInt(4) == 0);
    return String.join(" ", tokens);
  }

  private void change(List<String> tokens) {
    int at = random.nextInt(tokens.size());
    List<String> donor = pick(donors);
    switch (random.nextInt(10)) {
      case 0 -> tokens.add(at + 1, pick(CLAUSES));
      case 1 -> tokens.add(at + 1, ":: " + pick(TYPES));
      case 2 -> splice(tokens, at, donor);
      case 3 -> tokens.addAll(actionsOf(donor));
      case 4, 5 -> replaceSome(tokens, Pattern.compile("x?'.*|\\d.*|(?i)null|\\?"), VALUES);
      case 6, 7 ->
          replaceSome(tokens, Pattern.compile("(?i)integer|" + String.join("|", TYPES)), TYPES);
      default -> replaceSome(tokens, Pattern.compile("[a-z\"].*"), donor);
    }
  }

  /** Replaces a token of a kind, or any token if there is none. */
  private void replaceSome(List<String> tokens, Pattern kind, List<String> others) {
    List<Integer> places = new ArrayList<>();
    for (int i = 1; i < tokens.size(); i++) {
      if (kind.matcher(tokens.get(i)).matches()) {
        places.add(i);
      }
    }
    tokens.set(places.isEmpty() ? random.nextInt(tokens.size()) : pick(places), pick(others));
  }

  /** Goes on from a token as another statement does from the same one, or else ends there. */
  private static void splice(List<String> tokens, int at, List<String> donor) {
    int same = donor.indexOf(tokens.get(at));
    tokens.subList(at + 1, tokens.size()).clear();
    tokens.addAll(same < 0 ? List.of() : donor.subList(same + 1, donor.size()));
  }

  /** Returns what follows {@code ALTER TABLE t}, as a further action. */
  private static List<String> actionsOf(List<String> donor) {
    List<String> more = new ArrayList<>(List.of(","));
    more.addAll(donor.subList(Math.min(3, donor.size() - 1), donor.size()));
    return more;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static List<String> tokensOf(String statement) {
    return TOKEN.matcher(statement).results().map(MatchResult::group).toList();
  }

  private static List<String> words(String text) {
    return List.of(text.split(" "));
  }
}
