package io.qcc.store.sql.nested;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded tables, and changes and queries on them, in both {@linkplain Wording wordings}. */
final class RandomStatements {
  private static final String COLUMNS =
      "k bigint, a bigint, b bigint, m decimal(18,%d), f double precision, s varchar, d date, p boolean";
  private static final List<Kind> KINDS = Table.KEYED.kinds().subList(2, 9);
  private static final int MAX_NESTING = 28;
  private static final int MAX_LENGTH = 2500;

  private final Dice dice;
  private final RandomQueries queries;

  /** A query, and whether it sorts by all its columns. */
  record Question(String sql, boolean sorted) {}

  RandomStatements(long seed, boolean large) {
    dice = new Dice(seed);
    queries = new RandomQueries(dice, large);
  }

  /** Large tables have more rows and keys than a grouping holds before it is partitioned. */
  List<String> setUp() {
    List<String> script = new ArrayList<>();
    script.add("create table t (id bigint primary key, " + COLUMNS.formatted(2) + ")");
    script.add("create table u (id bigint, " + COLUMNS.formatted(3) + ")");
    script.add("create table e (id bigint, " + COLUMNS.formatted(2) + ")");
    script.add("create index t_by_a on t (a)");
    for (String table : List.of("t", "u")) {
      int rows = queries.isLarge() ? 50 : 3 + dice.below(6);
      script.add("insert into " + table + " values " + rows(rows));
      for (int copy = 0; queries.isLarge() && copy < 10; copy++) {
        script.add(
            ("insert into %s select id + %d, k + %d, (a + id) %% 7, b, m, f, s, d, p from %1$s")
                .formatted(table, rows << copy, (table.equals("t") ? 50 : 45) << copy));
      }
    }
    return script;
  }

  String createView(Predicate<String> answered) {
    return queries.createView(query -> isModest(query) && answered.test(query));
  }

  Question query(int depth) {
    Question question;
    do {
      question = anyQuery(depth);
    } while (!isModest(question.sql));
    return question;
  }

  /** Returns a change with subqueries, which may read the table that it changes. */
  String change(int depth) {
    return Stream.generate(() -> anyChange(depth))
        .filter(RandomStatements::isModest)
        .findFirst()
        .orElseThrow();
  }

  /** Whether a person could read it, and it is within the limit on nesting. */
  private static boolean isModest(String sql) {
    String asked = Wording.forStore(sql).replace("case ", "(").replace(" end", ")");
    int depth = 0;
    for (int i = 0; i < asked.length() && depth < MAX_NESTING; i++) {
      depth += asked.charAt(i) == '(' ? 1 : asked.charAt(i) == ')' ? -1 : 0;
    }
    return depth == 0 && asked.length() <= MAX_LENGTH;
  }

  private Question anyQuery(int depth) {
    List<Kind> kinds = queries.kinds();
    String query = queries.query(kinds, Scope.empty(depth));
    if (!dice.oneIn(4)) {
      return new Question(query, false);
    }
    Table result = Table.of(queries.newAlias(), kinds);
    Scope rows = Scope.empty(depth).with(result.columnsAs(result.name()));
    String first = "coalesce(" + queries.values().value(Kind.NUMBER, rows) + ", 0) + 0";
    String order = queries.order(kinds.size()).replace("order by", "order by " + first + ",");
    return new Question("select * from (" + query + ") " + result.heading() + order, true);
  }

  private String anyChange(int depth) {
    Table table = dice.pick(List.of(Table.KEYED, Table.HEAP));
    Scope rows = Scope.empty(depth).with(table.columnsAs(table.name()));
    RandomValues values = queries.values();
    String one = " and id % 4 = " + dice.below(4);
    return dice.pick(
        () ->
            "update %s set a = (%s) %% 5, p = %s where %s"
                .formatted(
                    table.name(),
                    queries.atMostOneRow(Kind.INTEGER, rows.inside()),
                    values.value(Kind.BOOLEAN, rows),
                    values.condition(rows)),
        () -> "delete from " + table.name() + " where " + values.condition(rows) + one,
        () ->
            "insert into u (b, s) select c0 %% 5, c1 from (%s) q (c0, c1)%s limit 2"
                .formatted(
                    queries.query(List.of(Kind.INTEGER, Kind.STRING), Scope.empty(depth)),
                    " order by 1 nulls last, 2 nulls last"),
        () ->
            "insert into u (id, a) values (%d, (%s) %% 5)"
                .formatted(
                    dice.below(4), queries.atMostOneRow(Kind.INTEGER, Scope.empty(depth - 1))));
  }

  private String rows(int count) {
    return IntStream.range(0, count)
        .mapToObj(
            id ->
                Stream.concat(
                        Stream.of("" + id, dice.oneIn(8) ? "null" : "" + dice.below(2 * count)),
                        KINDS.stream().map(kind -> kind.literal(dice)))
                    .collect(Collectors.joining(", ", "(", ")")))
        .collect(Collectors.joining(", "));
  }
}
