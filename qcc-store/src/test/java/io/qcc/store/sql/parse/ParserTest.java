package io.qcc.store.sql.parse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.ColumnDefinition;
import io.qcc.store.sql.syntax.ConstraintDefinition;
import io.qcc.store.sql.syntax.DefinitionOutline;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.ParsedStatement;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sql.syntax.TableName;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ParserTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '~',
      textBlock =
          """
      a or b and c; a or (b and c)
      not a and b; (not a) and b
      not a = b; not (a = b)
      ! a is null; not (a is null)
      a = not b and c; (a = (not b)) and c
      a - b - c; (a - b) - c
      a + b * c % d; a + ((b * c) % d)
      a || b + c || d; ((a || b) + c) || d
      a || b * c; a || (b * c)
      a < b || c; a < (b || c)
      -a * b; (-a) * b
      - - a; -(-a)
      -a::int::text; -(cast(cast(a as bigint) as varchar))
      a between b and c and d; (a between b and c) and d
      a like b || c escape d or e; (a like (b || c) escape d) or e
      a not in (b); not (a in (b))
      a notnull; not (a is null)
      a not null; a is not null
      a != b; a <> b
      cast(a as signed); cast(a as integer)
      a == b; a = b
      int 1; cast('1' as integer)
      extract(year from a); date_part('year', a)
      position(a in b); POSITION(a, b)
      substring(a from b for c); substring(a, b, c)
      trim(leading a from b); ltrim(b, a)
      interval 3 day; interval ' 3  day '
      ? + ? + $1; ?1 + ?2 + ?1
      case - 1; "case" - 1
      case - abs(a); "case" - abs(a)
      case - 1 when a then b end; case (-1) when a then b end
      case a is distinct from b when c then d end; case (a is distinct from b) when c then d end
      interval - 3; "interval" - 3
      a + b // c * d; a + ((b div c) * d)
      count(*); count(true)
      a in (select b); a = some ((select b))
      a not in (select b); not (a = any (select b))
      ((select a) + 1); (select a) + 1
      (values); "values"
      (sel); "sel"
      any + some + filter + over + within; "any" + "some" + "filter" + "over" + "within"
      (select a union select b intersect select c); (select a union (select b intersect select c))
      (select a except select b union select c); ((select a except select b) union select c)
      (select a union select b order by 1); ((select a union distinct select b) order by 1)
      sum(a) over (rows 1 preceding); sum(a) over (rows between 1 preceding and current row)
      """)
  void spellingsThatMeanTheSameGiveTheSameTree(String one, String other) {
    assertThat(shapeOf(one)).isEqualTo(shapeOf(other));
  }

  @Test
  void aTreeHoldsItsPlacesAndItsParameters() {
    ParsedStatement parsed = Parser.parseStored("delete from T x where not (x.a != ?2)");
    Expression comparison =
        new Expression.Binary(
            31,
            Expression.Binary.Operator.NOT_EQUAL,
            new Expression.ColumnName(27, "x", "a"),
            new Expression.Parameter(34, 2));
    assertThat(parsed.statement())
        .isEqualTo(
            new Statement.Delete(
                List.of(),
                new TableName("T", "x"),
                new Expression.Unary(22, Expression.Unary.Operator.NOT, comparison),
                List.of(),
                null,
                List.of()));
    assertThat(parsed.parameterCount()).isEqualTo(2);
    assertThat(parsed.bytes()).isEqualTo(1300);
  }

  @Test
  void aColumnKeepsItsOwnConstraintsAndTheTextOfItsDefault() {
    String sql =
        "create table t (foreign key (b) references e (k) not enforced,"
            + " b int default 1 +  2 constraint c check (b>0) references d)";
    assertThat(Parser.parseStored(sql).statement())
        .isEqualTo(
            new Statement.CreateTable(
                "t",
                false,
                List.of(
                    new ColumnDefinition(
                        new Schema.Field("b", Type.INTEGER),
                        "1 +  2",
                        null,
                        List.of(
                            new ConstraintDefinition.Check("c", "b>0"),
                            new ConstraintDefinition.ForeignKey(
                                null, List.of("b"), "d", List.of(), true)))),
                List.of(
                    new ConstraintDefinition.ForeignKey(
                        null, List.of("b"), "e", List.of("k"), false))));
  }

  /** A slash stands for the end of a line. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      select a,/  from t | 42601 | expected an expression, but found "from", at line 2, column 3; a name that is a keyword needs double quotes
      select (1 | 42601 | expected ")", but found the end of the text, at line 1, column 10
      select 1 2 | 42601 | expected the end of the statement, but found "2", at line 1, column 10
      select case when a 'b' end | 42601 | expected THEN, but found the string 'b', at line 1, column 20
      select a < b = c | 42601 | a test needs parentheses around it before =, at line 1, column 14
      select 1,/ "a | 42601 | a " is not closed, at line 2, column 2
      select\u00a01 | 42601 | found the character U+00A0, at line 1, column 7
      select 1; select 2 | 42601 | expected one statement, but found more after it, at line 1, column 11
      select 1/minus select 2 | 0A000 | MINUS is not supported, at line 2, column 1
      explain analyze delete from t | 0A000 | EXPLAIN ANALYZE of a change is not supported, at line 1, column 9
      select exists (1) | 42601 | expected SELECT, but found "1", at line 1, column 16
      select a from t limit 1 limit 2 | 0A000 | A second LIMIT is not supported, at line 1, column 25
      select a::time | 0A000 | The type time is not supported, at line 1, column 11
      select ?2, ? | 0A000 | A bare ? after a numbered one is not supported, at line 1, column 12
      select ?12345678901 | 08P01 | Parameter 12345678901 has no value, at line 1, column 8
      create table t (a int primary key, primary key (a)) | 42P16 | one PRIMARY KEY, at line 1, column 36
      """)
  void anErrorSaysWhatAndWhere(String sql, String sqlState, String message) {
    InvalidRequestException refusal = refusalOf(sql.replace('/', '\n'));
    assertThat(refusal).hasMessageContaining(message);
    assertThat(refusal.sqlState()).isEqualTo(sqlState);
  }

  @Test
  void halfASurrogatePairIsRefused() {
    assertThat(refusalOf("select 'a\ud83d'"))
        .hasMessageEndingWith("half a surrogate pair, at line 1, column 10");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"select 1 a #", "select 1 a '#'", "select 1::#", "create #", "select #(*)"})
  void aMessageCutsTheCallersTextShort(String template) {
    assertThat(refusalOf(template.replace("#", "😀".repeat(5000))).getMessage())
        .contains("😀...")
        .hasSizeLessThan(250);
  }

  /** The text is the first part so many times, an operand, and the second part as many times. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      ignoreLeadingAndTrailingWhitespace = false,
      value = {
        "(;);32",
        "abs(;);32",
        "(select ;);32",
        "1 from (select ;);32",
        "''; union select a except select a;99",
        "case when a then ; end;32",
        "'';+a;199",
        "'';::int;199",
        "not ;'';199",
        "- ;'';199",
        "(;+a+a+a+a+a+a+a+a+a+a);19",
        "a or not not not not not not not not not (;);19"
      })
  void depthIsLimited(String before, String after, int most) {
    Parser.parseStored("select " + before.repeat(most) + "a" + after.repeat(most));
    for (int times : List.of(most + 1, 20_000)) {
      String sql = "select " + before.repeat(times) + "a" + after.repeat(times);
      assertThat(refusalOf(sql).sqlState()).isEqualTo("54001");
    }
  }

  @Test
  void anOperatorDeepensAllOfItsLeftOperand() {
    String deep = "a * (" + "- ".repeat(150) + "a)";
    Parser.parseStored("select " + deep + " + a".repeat(48) + ", a" + " + a".repeat(199));
    assertThat(refusalOf("select " + deep + " + a".repeat(49)))
        .hasMessageContaining("at most 200 operators deep");
  }

  /** Each of these makes the parser look ahead. The budget is checked once in so many tokens. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "select; case - 1,; a",
        "select; int(1, 2),; a",
        "select; ((select 1) + 1),; a",
        "select 1; union ((select 1)); order by 1",
        "insert into t values; ((1)) + 1,; (1)",
        "select 1 from t group by (; (a, b),; a)"
      })
  void workIsLinearInTheLength(String start, String repeated, String end) {
    int shorter = checksFor(start + " " + (repeated + " ").repeat(5000) + end);
    int longer = checksFor(start + " " + (repeated + " ").repeat(50_000) + end);
    assertThat(longer).isBetween(5 * shorter, 11 * shorter);
  }

  @Test
  void aCancelStopsItPartOfTheWay() {
    String sql = "select " + "a, ".repeat(50_000) + "a";
    int last = checksFor(sql);
    for (int stop : List.of(1, last / 4, last)) {
      AtomicInteger checks = new AtomicInteger();
      QueryBudget budget = budget(Long.MAX_VALUE, () -> checks.incrementAndGet() == stop);
      assertThatThrownBy(() -> Parser.parse(sql, budget)).isInstanceOf(CancellationException.class);
    }
  }

  @Test
  void memoryIsCountedOnceAndBeforeTheTreeIsBuilt() {
    Parser.parse("select a, b", budget(400, () -> false));
    assertThatThrownBy(() -> Parser.parse("select , , ,", budget(399, () -> false)))
        .hasMessageContaining("too long to parse");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      create index i on t@remote (a) | INDEX | [t]
      create or replace index other.view on "a@b" using inverted (a) | INDEX | [a@b]
      create materialized view index as select 1 from s.t x, `u` left join 'v' on f(a, b) group by a, b | MATERIALIZED_VIEW | [t, u, v]
      create materialized view v as select extract(day from d), a is distinct from b, t.from c from t limit 1 limit 2 | MATERIALIZED_VIEW | [t]
      create materialized view v as select 1 from t limit 0, 1 | MATERIALIZED_VIEW | [t]
      create materialized view v as select 'a from t | MATERIALIZED_VIEW | []
      create index | INDEX | []
      ~~ | MATERIALIZED_VIEW | []
      """)
  void anOutlineNeedsNoValidStatement(String sql, Statement.ObjectKind kind, String tables) {
    DefinitionOutline outline = Parser.outline(sql);
    assertThat(outline.kind()).isEqualTo(kind);
    assertThat(outline.tables()).hasToString(tables);
  }

  /** Returns an expression's tree without its places. */
  private static String shapeOf(String expression) {
    Select select = (Select) Parser.parseStored("select 1 where " + expression).statement();
    return select.where().toString().replaceAll("offset=\\d+", "");
  }

  private static InvalidRequestException refusalOf(String sql) {
    return catchThrowableOfType(InvalidRequestException.class, () -> Parser.parseStored(sql));
  }

  private static int checksFor(String sql) {
    AtomicInteger checks = new AtomicInteger();
    Parser.parse(sql, budget(Long.MAX_VALUE, () -> checks.incrementAndGet() < 0));
    return checks.get();
  }

  private static QueryBudget budget(long memoryBytes, BooleanSupplier cancelled) {
    return new QueryBudget(memoryBytes, 0, Long.MAX_VALUE, 1, cancelled);
  }
}
