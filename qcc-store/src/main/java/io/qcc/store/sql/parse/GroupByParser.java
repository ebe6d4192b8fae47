package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import java.util.ArrayList;
import java.util.List;

/** Reads GROUP BY. */
final class GroupByParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;

  GroupByParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
  }

  /** As a key of GROUP BY or ORDER BY, some databases take -1 for a position and some do not. */
  static void refuseSignedPosition(Tokens tokens, Expression key) {
    if (key instanceof Expression.Unary signed
        && signed.operator() != Expression.Unary.Operator.NOT
        && signed.operand() instanceof Expression.NumberLiteral number
        && Lexer.isDigits(number.digits())) {
      throw tokens.unsupported(key, "A sign before a position");
    }
  }

  /** groupBy: BY (elements | ( elements )) [groupingSets] [WITH ROLLUP] */
  List<Select.GroupingElement> groupBy() {
    tokens.expect("by");
    boolean isEnclosed = atEnclosedElements() && tokens.accept("(");
    List<Select.GroupingElement> elements = new ArrayList<>();
    do {
      elements.add(element());
    } while (tokens.accept(","));
    if (isEnclosed) {
      tokens.expectEndOfList();
    }
    List<Select.GroupingElement> all = new ArrayList<>();
    if (tokens.at("grouping", "sets")) {
      all.add(groupingSets());
    }
    if (!tokens.at("with", "rollup")) {
      all.addAll(elements);
    } else if (isEnclosed && elements.size() > 1) {
      throw tokens.unsupported("WITH ROLLUP after a list in parentheses");
    } else {
      all.add(withRollup(elements));
    }
    return List.copyOf(all);
  }

  /** Whether one pair of parentheses encloses all the elements. */
  private boolean atEnclosedElements() {
    if (!tokens.at("(") || tokens.next().is(")") || QueryParser.atSubquery(tokens)) {
      return false;
    }
    Token after = tokens.afterParentheses(tokens.current());
    return !after.is(",") && Precedence.ofOperator(after) == Precedence.NONE;
  }

  /** element: groupingSets | (ROLLUP | CUBE) lists | keys */
  private Select.GroupingElement element() {
    if (tokens.at("grouping", "sets")) {
      return groupingSets();
    } else if (tokens.at("rollup", "(") || tokens.at("cube", "(")) {
      Select.GroupingElement.Kind kind =
          tokens.take().is("cube")
              ? Select.GroupingElement.Kind.CUBE
              : Select.GroupingElement.Kind.ROLLUP;
      return new Select.GroupingElement(kind, lists());
    }
    return new Select.GroupingElement(Select.GroupingElement.Kind.GROUPING_SETS, List.of(keys()));
  }

  /** groupingSets: GROUPING SETS lists */
  private Select.GroupingElement groupingSets() {
    tokens.expect("grouping");
    tokens.expect("sets");
    return new Select.GroupingElement(Select.GroupingElement.Kind.GROUPING_SETS, lists());
  }

  /** Takes WITH ROLLUP, which makes one ROLLUP of the plain keys before it. */
  private Select.GroupingElement withRollup(List<Select.GroupingElement> elements) {
    List<List<Expression>> lists = new ArrayList<>();
    for (Select.GroupingElement element : elements) {
      if (element.kind() != Select.GroupingElement.Kind.GROUPING_SETS
          || element.lists().size() > 1) {
        throw tokens.unsupported("WITH ROLLUP after ROLLUP, CUBE or GROUPING SETS");
      }
      lists.add(element.lists().get(0));
    }
    tokens.expect("with");
    tokens.expect("rollup");
    // GROUP BY () has no key to leave out, so it stays one grouping set.
    return lists.size() == 1 && lists.get(0).isEmpty()
        ? elements.get(0)
        : new Select.GroupingElement(Select.GroupingElement.Kind.ROLLUP, List.copyOf(lists));
  }

  /** lists: ( [ALL] keys {, keys} ) */
  private List<List<Expression>> lists() {
    tokens.expect("(");
    tokens.refuse("distinct", "DISTINCT in ROLLUP, CUBE or GROUPING SETS");
    tokens.accept("all");
    List<List<Expression>> lists = new ArrayList<>();
    do {
      lists.add(keys());
    } while (tokens.accept(","));
    tokens.refuse("order", "ORDER BY in ROLLUP, CUBE or GROUPING SETS");
    tokens.expectEndOfList();
    return List.copyOf(lists);
  }

  /** keys: row */
  private List<Expression> keys() {
    List<Expression> keys = expressions.row();
    for (Expression key : keys) {
      refuseSignedPosition(tokens, key);
    }
    return keys;
  }
}
