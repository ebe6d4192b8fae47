package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Mention;
import io.qcc.store.sql.syntax.Select;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads one SELECT. An instance serves for one query, and holds its last clauses meanwhile. */
final class SelectParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final NameParser names;
  private List<Select.SortKey> orderBy = List.of();
  private @Nullable Expression limit;
  private @Nullable Expression offset;

  private SelectParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
    names = new NameParser(tokens);
  }

  /** SEL is short for SELECT. */
  static boolean startsSelect(Token token) {
    return token.is("select") || token.is("sel");
  }

  /** Reads the query of a definition, where one must come. */
  static Select query(Tokens tokens, ExpressionParser expressions) {
    return new SelectParser(tokens, expressions).select(false);
  }

  /** Reads a query that may have FOR UPDATE, where one must come. */
  static Select lockingQuery(Tokens tokens, ExpressionParser expressions) {
    return new SelectParser(tokens, expressions).select(true);
  }

  /** Reads a select list by itself. */
  static List<Select.Item> items(Tokens tokens, ExpressionParser expressions) {
    return new SelectParser(tokens, expressions).items();
  }

  /** Reads an ORDER BY by itself. */
  static List<Select.SortKey> sortKeys(Tokens tokens, ExpressionParser expressions) {
    SelectParser parser = new SelectParser(tokens, expressions);
    parser.orderBy();
    return parser.orderBy;
  }

  /**
   * select: SELECT [DISTINCT | ALL] item {, item} [FROM from] [WHERE expression] [GROUP BY groupBy]
   * [HAVING expression] {orderBy | limit | offset | fetch | locking}. HAVING may also come before
   * GROUP BY.
   */
  private Select select(boolean mayLock) {
    tokens.refuseSubquery();
    tokens.refuse("with", "WITH");
    tokens.refuse("values", "VALUES");
    if (!startsSelect(tokens.current())) {
      throw tokens.expected("SELECT");
    }
    tokens.take();
    boolean distinct = quantifier();
    List<Select.Item> items = items();
    List<Select.FromItem> from =
        tokens.accept("from") ? new FromParser(tokens, expressions).from() : List.of();
    Expression where = tokens.accept("where") ? expressions.expression() : null;
    Expression having = having(null);
    List<Select.GroupingElement> groupBy =
        tokens.accept("group") ? new GroupByParser(tokens, expressions).groupBy() : null;
    having = having(having);
    lastClauses();
    while (mayLock && tokens.at("for")) {
      LockingClause.skip(tokens, from);
      lastClauses();
    }
    tokens.refuse("for", "A FOR clause in a definition");
    return new Select(distinct, items, from, where, groupBy, having, orderBy, limit, offset);
  }

  private List<Select.Item> items() {
    List<Select.Item> items = new ArrayList<>();
    do {
      items.add(item());
    } while (tokens.accept(","));
    return List.copyOf(items);
  }

  /** Returns whether the query says DISTINCT. */
  private boolean quantifier() {
    if (tokens.at("distinct", "on") && tokens.after(tokens.next()).is("(")) {
      throw tokens.unsupported("DISTINCT ON");
    }
    boolean distinct = tokens.accept("distinct");
    if (!distinct && !tokens.next().is(".")) {
      tokens.accept("all");
    }
    if (tokens.at("top")
        && (tokens.next().is(Token.Kind.NUMBER) || tokens.next().is(Token.Kind.PARAMETER))) {
      throw tokens.unsupported(tokens.current(), "TOP", "use LIMIT");
    }
    return distinct;
  }

  /** item: [qualifier] * | expression [alias] */
  private Select.Item item() {
    if (tokens.at("*") || (tokens.next().is(".") && tokens.after(tokens.next()).is("*"))) {
      String table = tokens.at("*") ? null : names.qualifier();
      tokens.expect("*");
      if (names.atAlias()) {
        throw tokens.unsupported("An alias for *");
      }
      return new Select.AllColumns(table);
    }
    int start = tokens.current().start();
    tokens.label.open();
    Expression expression = expressions.expression();
    String label = tokens.label.close();
    if (Keywords.isTimeUnit(tokens.current()) && endsInAmount(expression)) {
      throw tokens.unsupported(
          tokens.current(),
          "A unit of time after a sum",
          "write INTERVAL before an amount, or AS before an alias");
    }
    String alias = names.alias();
    if (alias == null) {
      tokens.mention(Mention.Kind.UNNAMED_OUTPUT, start, null, label);
      return new Select.Output(expression, label, false);
    }
    names.refuseColumnAliases();
    return new Select.Output(expression, alias, true);
  }

  /**
   * Whether an expression ends like {@code d + 2}. Some databases read a unit of time after that as
   * part of an interval, so QCC does not take it for an alias.
   */
  private static boolean endsInAmount(Expression expression) {
    boolean isSum = false;
    Expression last = expression;
    while (last instanceof Expression.Binary binary) {
      isSum |=
          binary.operator() == Expression.Binary.Operator.ADD
              || binary.operator() == Expression.Binary.Operator.SUBTRACT;
      last = binary.right();
    }
    if (last instanceof Expression.Unary signed) {
      last = signed.operand();
    }
    return isSum && !(last instanceof Expression.Interval || last instanceof Expression.Cast);
  }

  private @Nullable Expression having(@Nullable Expression earlier) {
    Expression having = earlier;
    while (tokens.at("having")) {
      takeOnce(having != null, "HAVING");
      having = expressions.expression();
    }
    return having;
  }

  /** These may come in any order, and mean the same in each. */
  private void lastClauses() {
    while (true) {
      if (tokens.at("order")) {
        orderBy();
      } else if (tokens.at("limit")) {
        limit();
      } else if (tokens.at("offset")) {
        offset();
      } else if (tokens.at("fetch", "first") || tokens.at("fetch", "next")) {
        fetch();
      } else {
        return;
      }
    }
  }

  /** orderBy: ORDER BY sortKey {, sortKey} */
  private void orderBy() {
    takeOnce(!orderBy.isEmpty(), "ORDER BY");
    tokens.expect("by");
    List<Select.SortKey> keys = new ArrayList<>();
    do {
      keys.add(sortKey());
    } while (tokens.accept(","));
    tokens.refuse("interpolate", "INTERPOLATE");
    orderBy = List.copyOf(keys);
  }

  /** sortKey: expression [ASC | DESC] [NULLS (FIRST | LAST)] */
  private Select.SortKey sortKey() {
    Expression key = expressions.expression();
    GroupByParser.refuseSignedPosition(tokens, key);
    boolean descending = !tokens.accept("asc") && tokens.accept("desc");
    boolean nullsFirst = tokens.accept("nulls", "first");
    if (!nullsFirst && !tokens.accept("nulls", "last")) {
      tokens.refuse("nulls", "NULLS without FIRST or LAST");
    }
    return new Select.SortKey(key, descending, nullsFirst);
  }

  /** limit: LIMIT [expression ,] expression. The first of two is the offset. */
  private void limit() {
    takeOnce(limit != null, "LIMIT");
    tokens.refuse("all", "LIMIT ALL");
    tokens.refuse("null", "LIMIT NULL");
    limit = expressions.expression();
    if (tokens.at(",")) {
      takeOnce(offset != null, "OFFSET");
      offset = limit;
      limit = expressions.expression();
    }
  }

  /** fetch: FETCH (FIRST | NEXT) [expression] (ROW | ROWS) ONLY. It is the standard's LIMIT. */
  private void fetch() {
    takeOnce(limit != null, "LIMIT or FETCH");
    Token first = tokens.take();
    boolean hasCount = !tokens.at("row") && !tokens.at("rows");
    limit = hasCount ? expressions.expression() : new Expression.NumberLiteral(first.start(), "1");
    tokens.refuse("percent", "FETCH with PERCENT");
    if (!tokens.accept("row")) {
      tokens.expect("rows");
    }
    tokens.refuse("with", "FETCH with TIES");
    tokens.expect("only");
  }

  /** offset: OFFSET expression [ROW | ROWS] */
  private void offset() {
    takeOnce(offset != null, "OFFSET");
    offset = expressions.expression();
    if (!tokens.accept("rows")) {
      tokens.accept("row");
    }
  }

  /** Takes the token that starts a clause, unless the query has that clause already. */
  private void takeOnce(boolean isRepeated, String clause) {
    if (isRepeated) {
      throw tokens.unsupported("A second " + clause);
    }
    tokens.take();
  }
}
