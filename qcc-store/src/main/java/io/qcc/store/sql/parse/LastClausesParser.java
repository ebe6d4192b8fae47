package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.TableExpression;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the ORDER BY, LIMIT and OFFSET of one query, and holds them meanwhile. */
final class LastClausesParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;
  private List<Select.SortKey> orderBy = List.of();
  private @Nullable Expression limit;
  private @Nullable Expression offset;

  LastClausesParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
  }

  /** last: {orderBy | limit | offset | fetch | locking}. Returns the query with these clauses. */
  Select after(Select query, boolean mayLock) {
    lastClauses();
    while (mayLock && tokens.at("for")) {
      LockingClause.skip(tokens, query.from());
      lastClauses();
    }
    tokens.refuse("for", "A FOR clause in a definition");
    if (orderBy.isEmpty() && limit == null && offset == null) {
      return query;
    } else if (query.limit() != null
        || query.offset() != null
        || (!query.distinctOn().isEmpty() && !query.orderBy().isEmpty())) {
      // The query stood in parentheses, and its own choice of rows comes first.
      return Select.allOf(new TableExpression.Nested(query)).endingIn(orderBy, limit, offset);
    }
    return query.endingIn(orderBy.isEmpty() ? query.orderBy() : orderBy, limit, offset);
  }

  /** Reads an ORDER BY by itself. */
  List<Select.SortKey> sortKeys() {
    if (!tokens.at("order")) {
      throw tokens.expected("ORDER BY");
    }
    orderBy();
    return orderBy;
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
    tokens.takeKeyword();
  }
}
