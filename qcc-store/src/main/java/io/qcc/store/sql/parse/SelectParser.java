package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Mention;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.WindowDefinition;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads one SELECT, from its first word to its QUALIFY clause. */
final class SelectParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final NameParser names;

  SelectParser(Tokens tokens, ExpressionParser expressions) {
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
    return new QueryParser(tokens, expressions, false).query();
  }

  /** Reads a query that may have FOR UPDATE, where one must come. */
  static Select lockingQuery(Tokens tokens, ExpressionParser expressions) {
    return new QueryParser(tokens, expressions, true).query();
  }

  /** Reads a select list by itself. */
  static List<Select.Item> items(Tokens tokens, ExpressionParser expressions) {
    return new SelectParser(tokens, expressions).items();
  }

  /** Reads an ORDER BY by itself. */
  static List<Select.SortKey> sortKeys(Tokens tokens, ExpressionParser expressions) {
    return new LastClausesParser(tokens, expressions).sortKeys();
  }

  /**
   * select: SELECT [DISTINCT [ON list] | ALL] item {, item} [FROM from] [WHERE expression] [GROUP
   * BY groupBy] [HAVING expression] [windows] [QUALIFY expression]. HAVING may also come before
   * GROUP BY.
   */
  Select select() {
    if (!startsSelect(tokens.current())) {
      throw tokens.expected("SELECT");
    }
    tokens.takeKeyword();
    List<Expression> distinctOn = distinctOn();
    boolean distinct = distinctOn.isEmpty() && quantifier();
    List<Select.Item> items = items();
    List<Select.FromItem> from =
        tokens.accept("from") ? new FromParser(tokens, expressions).from() : List.of();
    Expression where = tokens.accept("where") ? expressions.expression() : null;
    Expression having = having(null);
    List<Select.GroupingElement> groupBy =
        tokens.accept("group") ? new GroupByParser(tokens, expressions).groupBy() : null;
    having = having(having);
    List<WindowDefinition.Named> windows =
        tokens.at("window") ? new WindowParser(tokens, expressions).windows() : List.of();
    Expression qualify = tokens.accept("qualify") ? expressions.expression() : null;
    return new Select(
        List.of(),
        distinct,
        distinctOn,
        items,
        from,
        where,
        groupBy,
        having,
        windows,
        qualify,
        List.of(),
        null,
        null);
  }

  private List<Select.Item> items() {
    List<Select.Item> items = new ArrayList<>();
    do {
      items.add(item());
    } while (tokens.accept(","));
    return List.copyOf(items);
  }

  private List<Expression> distinctOn() {
    if (!tokens.at("distinct", "on") || !tokens.after(tokens.next()).is("(")) {
      return List.of();
    }
    tokens.expect("distinct");
    tokens.expect("on");
    List<Expression> keys = expressions.list();
    if (keys.isEmpty()) {
      throw tokens.unsupported("DISTINCT ON with no keys");
    }
    keys.forEach(key -> GroupByParser.refuseSignedPosition(tokens, key));
    return keys;
  }

  /** Returns whether the query says DISTINCT. */
  private boolean quantifier() {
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
      if (tokens.at("exclude", "(") || tokens.at("replace", "(")) {
        throw tokens.unsupported(tokens.current().upperCase() + " after *");
      } else if (names.atAlias()) {
        throw tokens.unsupported("An alias for *");
      } else if (tokens.at("except", "(") && Keywords.isName(tokens.after(tokens.next()))) {
        throw tokens.unsupported("EXCEPT after *");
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
      if (having != null) {
        throw tokens.unsupported("A second HAVING");
      }
      tokens.takeKeyword();
      having = expressions.expression();
    }
    return having;
  }
}
