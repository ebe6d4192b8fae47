package io.qcc.store.sql.nested;

import static io.qcc.store.sql.nested.Wording.either;

import java.util.List;

/** Random expressions. None can fail, and each has one right value. */
final class RandomValues {
  private final Dice dice;
  private final RandomQueries queries;

  RandomValues(Dice dice, RandomQueries queries) {
    this.dice = dice;
    this.queries = queries;
  }

  String value(Kind kind, Scope scope) {
    if (kind == Kind.KEY) {
      return dice.pick("%s", "%s", "%s", "(%s + 1)", "(%s * 1.0)", "cast(%s as double)")
          .formatted(column(kind, scope));
    } else if (scope.depth() > 0 && dice.oneIn(6)) {
      return kind == Kind.BOOLEAN ? test(scope) : scalar(kind, scope);
    }
    return switch (dice.below(16)) {
      case 0 -> kind.literal(dice);
      case 1 -> "coalesce(%s, %s)".formatted(value(kind, scope), value(kind, scope));
      case 2 ->
          "case when %s then %s else %s end"
              .formatted(condition(scope), value(kind, scope), column(kind, scope));
      case 3, 4 -> computed(kind, scope);
      default -> column(kind, scope);
    };
  }

  /** Returns a literal if there is no such column. */
  String column(Kind kind, Scope scope) {
    List<String> own = Scope.named(scope.own(), kind);
    List<String> outer = Scope.named(scope.outer(), kind);
    boolean takesOuter = own.isEmpty() || (kind != Kind.KEY && dice.oneIn(4));
    List<String> names = takesOuter && !outer.isEmpty() ? outer : own;
    return names.isEmpty() ? kind.literal(dice) : dice.pick(names);
  }

  String condition(Scope scope) {
    if (scope.depth() > 0 && dice.oneIn(3)) {
      return test(scope);
    }
    Kind kind = Kind.any(dice);
    return switch (dice.below(16)) {
      case 0 -> "(%s and %s)".formatted(condition(scope), condition(scope));
      case 1, 2 -> "(%s or %s)".formatted(condition(scope), condition(scope));
      case 3 ->
          dice.pick("(not %s)", "(%s is not true)", "(%s is null)").formatted(condition(scope));
      case 4 ->
          "((%1$s and %2$s) or (%3$s and %1$s))"
              .formatted(link(scope.own(), scope.own()), condition(scope), comparison(kind, scope));
      case 5, 6 -> "(%s is%s null)".formatted(value(kind, scope), not());
      case 7 ->
          "(%s is%s distinct from %s)".formatted(value(kind, scope), not(), value(kind, scope));
      case 8 ->
          "(%s%s in (%s, %s))"
              .formatted(value(kind, scope), not(), kind.literal(dice), column(kind, scope));
      case 9 -> rowComparison(scope);
      default -> comparison(kind, scope);
    };
  }

  /** Returns a comparison, most often for equality, of a column of each list. */
  String link(List<Scope.Column> left, List<Scope.Column> right) {
    Kind kind = dice.pick(List.of(Kind.INTEGER, Kind.NUMBER, Kind.any(dice)));
    return "("
        + column(kind, Scope.empty(0).with(left))
        + (dice.oneIn(4) ? comparator() : " = ")
        + column(kind, Scope.empty(0).with(right))
        + ")";
  }

  private String comparison(Kind kind, Scope scope) {
    String right = dice.oneIn(2) ? kind.literal(dice) : value(kind, scope);
    return "(" + value(kind, scope) + comparator() + right + ")";
  }

  /** DuckDB compares rows as it does structs, in which NULL is a value. */
  private String rowComparison(Scope scope) {
    Kind first = Kind.any(dice);
    Kind second = Kind.any(dice);
    Object[] values = {
      column(first, scope), column(second, scope), column(first, scope), second.literal(dice)
    };
    return dice.pick(
            either("((%1$s, %2$s) = (%3$s, %4$s))", "(%1$s = %3$s and %2$s = %4$s)"),
            either("((%1$s, %2$s) <> (%3$s, %4$s))", "(%1$s <> %3$s or %2$s <> %4$s)"),
            either(
                "((%1$s, %2$s) <= (%3$s, %4$s))",
                "(%1$s < %3$s or (%1$s = %3$s and %2$s <= %4$s))"),
            either(
                "((%1$s, %2$s) in ((%3$s, %4$s), (%3$s, %2$s)))",
                "(%1$s = %3$s and (%2$s = %4$s or %2$s = %2$s))"))
        .formatted(values);
  }

  private String computed(Kind kind, Scope scope) {
    String value = value(kind, scope);
    return switch (kind) {
      case KEY, INTEGER ->
          dice.pick(
              () -> "(" + value + dice.pick(" + ", " - ") + column(kind, scope) + ")",
              () -> "(" + value + " % 2)",
              () -> "nullif(" + value + ", 1)",
              () -> either("div(%1$s, 2)", "(%1$s // 2)").formatted(value),
              () -> "cast(sign(" + value + " - 2) as bigint)",
              () -> exact(dice.pick("ln(abs(%s) + 1)", "exp(%s %% 3)").formatted(value)),
              () -> "length(" + column(Kind.STRING, scope) + ")");
      case NUMBER -> "(" + value + dice.pick(" + ", " - ") + column(kind, scope) + ")";
      case STRING ->
          dice.pick("(%s || 'b')", "substring(%s, 1, 1)", "regexp_replace(%s, 'a|b$', 'é')")
              .formatted(value);
      case DATE -> "(" + value + " + 1)";
      case BOOLEAN ->
          dice.pick(
              () -> condition(scope),
              () -> "regexp_matches(" + column(Kind.STRING, scope) + ", '^a.?')");
    };
  }

  /** Turns a double, whose last digits may differ between engines, into a whole number. */
  static String exact(String value) {
    return "cast(floor(" + value + " * 4 + 0.0123) as bigint)";
  }

  private String scalar(Kind kind, Scope scope) {
    return "(" + queries.atMostOneRow(kind, queries.inside(scope)) + ")";
  }

  private String test(Scope scope) {
    Kind kind = queries.isLarge() && dice.oneIn(2) ? Kind.KEY : Kind.any(dice);
    String operand = value(kind, dice.oneIn(4) ? scope : scope.withoutSubqueries());
    if (dice.oneIn(6)) {
      return rowMembership(operand, kind, scope);
    }
    String query = queries.query(List.of(kind), queries.inside(scope));
    int choice = dice.below(5);
    if (choice < 2) {
      return "(" + dice.pick("", "not ") + "exists (" + query + "))";
    }
    return comparedWithRows(operand, query, choice == 4);
  }

  /** Returns an ANY or an ALL if it is to be quantified, and else an IN or a NOT IN. */
  private String comparedWithRows(String operand, String query, boolean quantified) {
    String comparator = quantified ? comparator() : " = ";
    boolean negated = dice.oneIn(2);
    String quantifier = comparator + (negated ? "all" : "any");
    String asked =
        "(%s%s (%s))"
            .formatted(operand, quantified ? quantifier : negated ? " not in" : " in", query);
    // DuckDB may find a NULL in a correlated set operation that is empty.
    if (queries.isLarge() || !query.matches(".* (except|intersect|union) .*")) {
      return asked;
    }
    String alias = queries.newAlias();
    String holds = "(" + operand + comparator + alias + ".x)";
    String some = forSome(negated && quantified ? "(not " + holds + ")" : holds, query, alias, "x");
    return either(asked, negated ? "(not " + some + ")" : some);
  }

  /** DuckDB gets the definition, since its own IN of rows is NULL too often. */
  private String rowMembership(String first, Kind kind, Scope scope) {
    Kind other = Kind.any(dice);
    String second = column(other, scope);
    String query = queries.query(List.of(kind, other), queries.inside(scope));
    String not = not();
    if (queries.isLarge()) {
      // The definition would try all pairs.
      return "(((%s, %s) in (%s)) is true)".formatted(first, second, query);
    }
    String alias = queries.newAlias();
    String equal = "(%1$s = %3$s.x and %2$s = %3$s.y)".formatted(first, second, alias);
    return either(
        "((%s, %s)%s in (%s))".formatted(first, second, not, query),
        "(" + not + " " + forSome(equal, query, alias, "x, y") + ")");
  }

  /** Spells out ANY: true if a row passes a test, and else NULL if the test is NULL for one. */
  private static String forSome(String test, String query, String alias, String columns) {
    return ("(select case max(case %s when true then 2 when false then 0 else 1 end)"
            + " when 2 then true when 1 then null else false end from (%s) %s (%s))")
        .formatted(test, query, alias, columns);
  }

  private String comparator() {
    return dice.pick(" = ", " <> ", " < ", " <= ", " > ", " >= ");
  }

  private String not() {
    return dice.pick("", " not");
  }
}
