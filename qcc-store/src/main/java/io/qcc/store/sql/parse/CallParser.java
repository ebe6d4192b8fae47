package io.qcc.store.sql.parse;

import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.WindowDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the calls of functions, with the keywords that stand among the arguments of some. */
final class CallParser {
  /** The words that this or another database takes after an argument, in place of a comma. */
  private static final Set<String> SEPARATORS = Keywords.setOf("as for from in placing using");

  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final TypeParser types;

  CallParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
    types = new TypeParser(tokens);
  }

  /** call: cast | extract | trim | function */
  Expression call() {
    Token name = tokens.current();
    if (!name.is(Token.Kind.WORD)) {
      throw tokens.unsupported("A function's name in quotes");
    }
    return switch (name.key()) {
      case "cast" -> cast(name);
      case "extract" -> extract(name);
      case "trim" -> trim(name);
      default -> function(name);
    };
  }

  /** Takes the function's name, which the label shows as given, and the parenthesis. */
  private void open(String spelling, String parenthesis) {
    tokens.takeAs(spelling);
    tokens.label.omitSpace();
    tokens.refuseOuterJoinOperator();
    tokens.takeAs(parenthesis);
  }

  /** cast: CAST ( expression AS type ) */
  private Expression cast(Token name) {
    open(name.text(), "(");
    Expression operand = expressions.expression();
    tokens.expect("as");
    Type type = types.type();
    tokens.expect(")");
    return new Expression.Cast(name.start(), operand, type);
  }

  /** extract: EXTRACT ( (name | string) FROM expression ) */
  private Expression extract(Token name) {
    open(name.upperCase(), "(");
    Token part = tokens.current();
    if (!part.is(Token.Kind.STRING) && !Keywords.isName(part)) {
      throw tokens.expected("a part of a date, such as YEAR");
    }
    Expression unit = new Expression.StringLiteral(part.start(), tokens.take().value());
    tokens.expect("from");
    Expression time = expressions.expression();
    tokens.expect(")");
    return new Expression.FunctionCall(name.start(), "date_part", List.of(unit, time), false);
  }

  /** trim: TRIM ( [LEADING | TRAILING | BOTH] [[letters] FROM] text ) | TRIM ( text , letters ) */
  private Expression trim(Token name) {
    open("Trim", "( ");
    Token side = atSide() ? tokens.takeKeyword() : null;
    Expression first = tokens.at("from") ? null : expressions.expression();
    List<Expression> arguments = new ArrayList<>();
    if (tokens.accept("from")) {
      arguments.add(expressions.expression());
    }
    if (first != null) {
      arguments.add(first);
    }
    if (first != null && arguments.size() == 1 && tokens.at(",")) {
      if (side != null) {
        throw tokens.unsupported(side.upperCase() + " with a comma in place of FROM");
      }
      tokens.expect(",");
      arguments.add(expressions.expression());
    }
    if (!tokens.at(")")) {
      throw tokens.expected("\")\"");
    }
    tokens.takeAs(" )");
    return new Expression.FunctionCall(name.start(), trimOf(side), List.copyOf(arguments), false);
  }

  private boolean atSide() {
    return (tokens.at("leading") || tokens.at("trailing") || tokens.at("both"))
        && (tokens.next().is("from") || Keywords.startsExpression(tokens.next()));
  }

  private static String trimOf(@Nullable Token side) {
    if (side == null || side.is("both")) {
      return "trim";
    }
    return side.is("leading") ? "ltrim" : "rtrim";
  }

  /** function: word ( [DISTINCT | ALL] arguments [orderBy] ) clauses */
  private Expression function(Token name) {
    open(name.text(), "(");
    Token quantifier = tokens.current();
    boolean distinct = tokens.accept("distinct");
    if (!distinct) {
      tokens.accept("all");
    }
    if (tokens.at("*")) {
      return countRows(name, distinct);
    }
    List<Expression> arguments = tokens.at(")") ? List.of() : arguments(name);
    if (name.is("grouping") && arguments.isEmpty()) {
      throw tokens.expected("a key of GROUP BY");
    } else if (name.is("grouping") && distinct) {
      throw tokens.unsupported(quantifier, "DISTINCT in GROUPING");
    }
    if (name.is("grouping")) {
      tokens.expectEndOfList();
      return new Expression.Grouping(name.start(), arguments);
    }
    List<Select.SortKey> order =
        tokens.at("order", "by") ? SelectParser.sortKeys(tokens, expressions) : List.of();
    refuseNullTreatment();
    tokens.expectEndOfList();
    return withClauses(
        new Expression.FunctionCall(name.start(), name.key(), arguments, distinct), order);
  }

  /** clauses: [WITHIN GROUP ( ORDER BY sortKey )] [FILTER ( [WHERE] expression )] [OVER window] */
  private Expression withClauses(Expression.FunctionCall call, List<Select.SortKey> order) {
    Select.SortKey withinGroup = tokens.accept("within", "group") ? withinGroup() : null;
    Expression filter = null;
    if (tokens.accept("filter", "(")) {
      tokens.accept("where");
      filter = expressions.expression();
      tokens.expect(")");
    }
    refuseNullTreatment();
    boolean hasWindow =
        tokens.at("over") && (tokens.next().is("(") || Keywords.isName(tokens.next()));
    WindowDefinition over = hasWindow ? new WindowParser(tokens, expressions).over() : null;
    return order.isEmpty() && withinGroup == null && filter == null && over == null
        ? call
        : new Expression.CallWithClauses(call.offset(), call, order, withinGroup, filter, over);
  }

  private Select.SortKey withinGroup() {
    tokens.expect("(");
    List<Select.SortKey> keys = SelectParser.sortKeys(tokens, expressions);
    if (keys.size() > 1) {
      throw tokens.unsupported(keys.get(1).expression(), "A second key in WITHIN GROUP");
    }
    tokens.expect(")");
    return keys.get(0);
  }

  private void refuseNullTreatment() {
    if (tokens.at("ignore", "nulls") || tokens.at("respect", "nulls")) {
      throw tokens.unsupported(tokens.current().upperCase() + " NULLS");
    }
  }

  /** countRows: COUNT ( [ALL] * ) clauses. It is {@code count(TRUE)}. */
  private Expression countRows(Token name, boolean distinct) {
    if (!name.is("count")) {
      throw tokens.unsupported("* as an argument of " + Errors.shown(name.text()));
    } else if (distinct) {
      throw tokens.unsupported("DISTINCT *");
    }
    tokens.expect("*");
    tokens.expect(")");
    List<Expression> always = List.of(new Expression.BooleanLiteral(name.start(), true));
    return withClauses(
        new Expression.FunctionCall(name.start(), "count", always, false), List.of());
  }

  /**
   * arguments: expression {, expression}. POSITION also takes value IN value, and SUBSTRING takes
   * value FROM value [FOR value].
   */
  private List<Expression> arguments(Token name) {
    boolean isSubstring = name.is("substring") || name.is("substr");
    boolean isPosition = name.is("position");
    List<Expression> arguments = new ArrayList<>();
    arguments.add(isSubstring || isPosition ? expressions.value() : expressions.expression());
    if (isPosition && tokens.at("in")) {
      arguments.add(afterSeparator());
    } else if (isSubstring && tokens.at("from")) {
      arguments.add(afterSeparator());
      if (tokens.at("for")) {
        arguments.add(afterSeparator());
      }
    } else {
      while (tokens.accept(",")) {
        arguments.add(expressions.expression());
      }
      refuseKeywordAfterArgument(name);
      return List.copyOf(arguments);
    }
    if (!tokens.at(")")) {
      throw tokens.expected("\")\"");
    }
    return List.copyOf(arguments);
  }

  private Expression afterSeparator() {
    tokens.take();
    return expressions.value();
  }

  private void refuseKeywordAfterArgument(Token name) {
    if (SEPARATORS.contains(tokens.current().key())) {
      throw tokens.unsupported(
          tokens.current(),
          Errors.shown(name.key()) + " with " + tokens.current().upperCase(),
          "expected \",\" or \")\"");
    }
  }
}
