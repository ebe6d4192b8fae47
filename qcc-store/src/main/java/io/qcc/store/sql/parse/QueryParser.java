package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.CommonTable;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.TableExpression;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Reads a whole query: its WITH, the set operators between its parts, and its last clauses. */
final class QueryParser {
  /** After a query in parentheses, each of these shows that a larger query goes on, or ends. */
  private static final Set<String> AFTER_QUERY =
      Keywords.setOf(") except fetch intersect limit offset order union");

  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final boolean mayLock;

  QueryParser(Tokens tokens, ExpressionParser expressions, boolean mayLock) {
    this.tokens = tokens;
    this.expressions = expressions;
    this.mayLock = mayLock;
  }

  /**
   * Whether a query in parentheses comes next. {@code ((SELECT 1) UNION ...)} is one, and {@code
   * ((SELECT 1) + 2)} is not.
   */
  static boolean atSubquery(Tokens tokens) {
    return tokens.at("(") && startsQuery(tokens, tokens.next(), 1);
  }

  private static boolean startsQuery(Tokens tokens, Token first, int nesting) {
    if (first.is("(")) {
      return nesting < Depth.MAX_NESTING
          && startsQuery(tokens, tokens.after(first), nesting + 1)
          && AFTER_QUERY.contains(tokens.afterParentheses(first).key());
    }
    return first.is("select")
        || first.is("with")
        || (first.is("values") && tokens.after(first).is("("));
  }

  /** query: [with] union last */
  Select query() {
    return queryAfter(with());
  }

  /** Reads the rest of a query, whose WITH has been read. */
  Select queryAfter(List<CommonTable> with) {
    Select query = new LastClausesParser(tokens, expressions).after(union(), mayLock);
    if (atOperator(false) || atOperator(true)) {
      throw tokens.invalid(
          tokens.current(),
          "a query with ORDER BY or LIMIT needs parentheses around it before "
              + tokens.current().upperCase());
    } else if (with.isEmpty()) {
      return query;
    }
    return (query.with().isEmpty() ? query : Select.allOf(new TableExpression.Nested(query)))
        .after(with);
  }

  /** with: [WITH commonTable {, commonTable}] */
  List<CommonTable> with() {
    if (!tokens.accept("with")) {
      return List.of();
    } else if (tokens.at("recursive") && Keywords.isName(tokens.next())) {
      throw tokens.unsupported("WITH RECURSIVE");
    }
    List<CommonTable> tables = new ArrayList<>();
    do {
      tables.add(commonTable());
    } while (tokens.accept(","));
    return List.copyOf(tables);
  }

  /** commonTable: name newNames AS [[NOT] MATERIALIZED] subquery. The hint changes nothing. */
  private CommonTable commonTable() {
    NameParser names = new NameParser(tokens);
    String name = names.name("a name for a query");
    List<String> columns = names.newNames();
    tokens.expect("as");
    if (!tokens.accept("not", "materialized")) {
      tokens.accept("materialized");
    }
    if (tokens.at("(", "insert") || tokens.at("(", "update") || tokens.at("(", "delete")) {
      throw tokens.unsupported(tokens.next(), tokens.next().upperCase() + " inside WITH");
    }
    return new CommonTable(name, columns, expressions.subquery());
  }

  /** union: intersection {(UNION | EXCEPT) [ALL | DISTINCT] intersection} */
  private Select union() {
    return chain(false, this::intersection);
  }

  /** intersection: primary {INTERSECT [ALL | DISTINCT] primary} */
  private Select intersection() {
    return chain(true, this::primary);
  }

  /** Each run of one operator becomes a node, which is the first input of the next run. */
  private Select chain(boolean intersects, Supplier<Select> operand) {
    int lowestOutside = tokens.depth.enterQuery();
    Select left = operand.get();
    while (atOperator(intersects)) {
      Token operator = tokens.current();
      boolean all = tokens.next().is("all");
      tokens.depth.pushDown(operator);
      List<Select> inputs = new ArrayList<>(List.of(left));
      while (tokens.at(operator.key()) && tokens.next().is("all") == all) {
        tokens.takeKeyword();
        tokens.accept(all ? "all" : "distinct");
        if (tokens.at("by") || tokens.at("corresponding")) {
          throw tokens.unsupported("Matching the columns of " + operator.upperCase() + " by name");
        }
        inputs.add(operand.get());
      }
      TableExpression.SetOperation.Kind kind =
          TableExpression.SetOperation.Kind.valueOf(operator.upperCase());
      left = Select.allOf(new TableExpression.SetOperation(kind, all, List.copyOf(inputs)));
    }
    tokens.depth.leaveQuery(lowestOutside);
    return left;
  }

  private boolean atOperator(boolean intersects) {
    return intersects ? tokens.at("intersect") : tokens.at("union") || tokens.at("except");
  }

  /** primary: select | values | ( query ) */
  private Select primary() {
    if (tokens.accept("(")) {
      Select query = query();
      tokens.expect(")");
      return query;
    }
    return tokens.accept("values") ? values() : new SelectParser(tokens, expressions).select();
  }

  /** values: VALUES row {, row} */
  private Select values() {
    List<List<Expression>> rows = new ArrayList<>();
    do {
      Token first = tokens.current();
      List<Expression> row = expressions.row();
      rows.add(row);
      if (row.isEmpty() || row.size() != rows.get(0).size()) {
        throw tokens.invalid(
            first, "the rows of VALUES must have the same number of values, and at least one");
      }
    } while (tokens.accept(","));
    return Select.allOf(new TableExpression.Values(List.copyOf(rows)));
  }
}
