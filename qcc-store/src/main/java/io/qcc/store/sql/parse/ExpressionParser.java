package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Reads operators by precedence climbing. All recursion among expressions passes through {@link
 * #tighterThan}, which is where {@link Depth} counts it.
 */
final class ExpressionParser {
  /** The operators of other databases. Some would otherwise be taken for aliases. */
  private static final Set<String> FOREIGN_OPERATORS =
      Keywords.setOf("^ ^= & | <=> << >> -> overlaps regexp rlike similar xor");

  private final Tokens tokens;
  private final TypeParser types;
  private final LiteralParser literals;
  private final OperandParser operands;
  private final PredicateParser predicates;

  /** The offset of the token that follows the last test. */
  private int afterTest = -1;

  ExpressionParser(Tokens tokens) {
    this.tokens = tokens;
    types = new TypeParser(tokens);
    literals = new LiteralParser(tokens);
    operands = new OperandParser(tokens, this);
    predicates = new PredicateParser(tokens, this);
  }

  /** Returns the highest number of a parameter so far. */
  int parameterCount() {
    return literals.highestParameter();
  }

  /** expression: prefixed {operator expression} */
  Expression expression() {
    return tighterThan(Precedence.NONE);
  }

  /** value: an expression with no test, AND or OR outside parentheses. */
  Expression value() {
    return tighterThan(Precedence.TEST);
  }

  /** list: ( [expression {, expression}] ) */
  List<Expression> list() {
    tokens.expect("(");
    List<Expression> items = new ArrayList<>();
    if (!tokens.at(")")) {
      do {
        items.add(expression());
      } while (tokens.accept(","));
    }
    tokens.expectEndOfList();
    return List.copyOf(items);
  }

  /** subquery: ( query ) */
  Select subquery() {
    tokens.expect("(");
    Select query = SelectParser.lockingQuery(tokens, this);
    tokens.expect(")");
    return query;
  }

  /** row: list | expression. Only what follows tells {@code (a)} from {@code (a) + 1}. */
  List<Expression> row() {
    boolean isList =
        tokens.at("(")
            && !QueryParser.atSubquery(tokens)
            && Precedence.ofOperator(tokens.afterParentheses(tokens.current())) == Precedence.NONE;
    return isList ? list() : List.of(expression());
  }

  /** Reads an expression, up to the first operator that binds no tighter than the given ones. */
  Expression tighterThan(Precedence floor) {
    int lowestOutside = tokens.depth.enter(tokens.current());
    Expression left = prefixed(floor);
    for (Precedence found = nextOperator(); found.isTighterThan(floor); found = nextOperator()) {
      tokens.depth.pushDown(tokens.current());
      left = operation(left, found);
    }
    tokens.depth.leave(lowestOutside);
    return left;
  }

  /** prefixed: (NOT | ! | + | -) expression | literal | operand */
  private Expression prefixed(Precedence floor) {
    Token first = tokens.current();
    if (tokens.accept("not") || tokens.accept("!")) {
      // As the operand of a tighter operator, as in a = NOT b, it takes only the next operand.
      Expression operand =
          tighterThan(floor.isTighterThan(Precedence.NOT) ? Precedence.SIGN : Precedence.NOT);
      return new Expression.Unary(first.start(), Expression.Unary.Operator.NOT, operand);
    } else if (tokens.accept("-") || tokens.accept("+")) {
      // Two minus signs with no space between them would start a comment.
      if (!first.is("-") || !tokens.at("-")) {
        tokens.label.omitSpace();
      }
      return new Expression.Unary(
          first.start(),
          first.is("-") ? Expression.Unary.Operator.MINUS : Expression.Unary.Operator.PLUS,
          tighterThan(Precedence.SIGN));
    }
    Expression literal = literals.literal();
    return literal != null ? literal : operands.operand();
  }

  private Expression operation(Expression left, Precedence precedence) {
    int offset = tokens.current().start();
    return switch (precedence) {
      case OR -> new Expression.Or(offset, chain(left, "or", precedence));
      case AND -> new Expression.And(offset, chain(left, "and", precedence));
      case TEST -> {
        Expression test = predicates.test(left);
        afterTest = tokens.current().start();
        yield test;
      }
      case SUM, PRODUCT ->
          new Expression.Binary(
              offset, arithmetic(tokens.takeKeyword()), left, tighterThan(precedence));
      case CAST -> {
        tokens.expect("::");
        yield new Expression.Cast(offset, left, types.type());
      }
      case NONE, NOT, SIGN -> throw new AssertionError(precedence);
    };
  }

  private List<Expression> chain(Expression first, String keyword, Precedence precedence) {
    List<Expression> chain = new ArrayList<>();
    chain.add(first);
    while (tokens.accept(keyword) || (precedence == Precedence.AND && acceptAmpersands())) {
      chain.add(tighterThan(precedence));
    }
    return List.copyOf(chain);
  }

  /** Straight after a test, {@code &&} can only mean AND. Elsewhere dialects differ on it. */
  private boolean acceptAmpersands() {
    if (tokens.at("&&") && tokens.current().start() != afterTest) {
      throw tokens.unsupported("The operator &&");
    }
    return tokens.accept("&&");
  }

  private static Expression.Binary.Operator arithmetic(Token operator) {
    return switch (operator.key()) {
      case "||" -> Expression.Binary.Operator.CONCATENATE;
      case "+" -> Expression.Binary.Operator.ADD;
      case "-" -> Expression.Binary.Operator.SUBTRACT;
      case "*" -> Expression.Binary.Operator.MULTIPLY;
      case "/" -> Expression.Binary.Operator.DIVIDE;
      case "//", "div" -> Expression.Binary.Operator.INTEGER_DIVIDE;
      case "%" -> Expression.Binary.Operator.REMAINDER;
      default -> throw new AssertionError(operator);
    };
  }

  /** Returns the precedence of the token after an operand. It refuses a foreign operator. */
  private Precedence nextOperator() {
    Token token = tokens.current();
    Precedence precedence = Precedence.ofOperator(token);
    if (precedence != Precedence.NONE) {
      return precedence;
    } else if (FOREIGN_OPERATORS.contains(token.key())) {
      throw tokens.unsupported("The operator " + token.upperCase());
    } else if (token.is("collate") && Keywords.isName(tokens.next())) {
      throw tokens.unsupported("COLLATE");
    } else if (tokens.at("at", "time")) {
      throw tokens.unsupported("AT TIME ZONE");
    }
    tokens.refuse("[", "A subscript");
    tokens.refuseOuterJoinOperator();
    return Precedence.NONE;
  }
}
