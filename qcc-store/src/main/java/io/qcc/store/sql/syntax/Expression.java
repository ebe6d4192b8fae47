package io.qcc.store.sql.syntax;

import io.qcc.store.schema.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression as it was written. */
public sealed interface Expression {
  /** Returns where a message about this node should point. */
  int offset();

  <R> R accept(Visitor<R> visitor);

  /** Has a method for each kind of node, so that none can be forgotten. */
  interface Visitor<R> {
    R visit(ColumnName node);

    R visit(NumberLiteral node);

    R visit(StringLiteral node);

    R visit(BooleanLiteral node);

    R visit(NullLiteral node);

    R visit(DateTimeLiteral node);

    R visit(Interval node);

    R visit(Parameter node);

    R visit(Unary node);

    R visit(Binary node);

    R visit(And node);

    R visit(Or node);

    R visit(IsNull node);

    R visit(IsBoolean node);

    R visit(Between node);

    R visit(InList node);

    R visit(Like node);

    R visit(Cast node);

    R visit(Case node);

    R visit(FunctionCall node);

    R visit(Grouping node);

    R visit(CallWithClauses node);

    R visit(Row node);

    R visit(Subquery node);

    R visit(Exists node);

    R visit(Quantified node);
  }

  /** A column, or an alias of the select list. The table is null unless it was written. */
  record ColumnName(int offset, @Nullable String table, String name) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** A number with no sign, such as {@code 7}, {@code .50} or {@code 1e3}. */
  record NumberLiteral(int offset, String digits) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record StringLiteral(int offset, String value) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record BooleanLiteral(int offset, boolean value) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record NullLiteral(int offset) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** A date or a timestamp, such as {@code DATE '2024-01-31'}. */
  record DateTimeLiteral(int offset, Type type, String text) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /**
   * Such as {@code INTERVAL '3 days'}. It has a meaning only after + or -, with or without a
   * factor.
   */
  record Interval(int offset, Expression amount, String unit) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** A question mark. The numbers count from 1. */
  record Parameter(int offset, int number) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record Unary(int offset, Unary.Operator operator, Expression operand) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }

    /** The operators before one operand. */
    public enum Operator {
      PLUS,
      MINUS,
      NOT
    }
  }

  record Binary(int offset, Binary.Operator operator, Expression left, Expression right)
      implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }

    /** The operators between two operands, but for AND and OR. */
    public enum Operator {
      ADD,
      SUBTRACT,
      MULTIPLY,
      DIVIDE,
      INTEGER_DIVIDE,
      REMAINDER,
      CONCATENATE,
      /** Whether a regular expression matches a part of a string. */
      MATCHES,
      EQUAL,
      NOT_EQUAL,
      LESS,
      LESS_OR_EQUAL,
      GREATER,
      GREATER_OR_EQUAL,
      IS_DISTINCT_FROM,
      IS_NOT_DISTINCT_FROM
    }
  }

  /** A chain of AND is one node, so that its length adds nothing to the depth of the tree. */
  record And(int offset, List<Expression> operands) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** A chain of OR. */
  record Or(int offset, List<Expression> operands) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** {@code IS NULL}. This and the next four tests are negated by a {@link Unary} NOT above. */
  record IsNull(int offset, Expression operand) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** {@code IS TRUE} or {@code IS FALSE}. */
  record IsBoolean(int offset, Expression operand, boolean value) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record Between(int offset, Expression operand, Expression low, Expression high)
      implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record InList(int offset, Expression operand, List<Expression> items) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record Like(
      int offset,
      Expression operand,
      Expression pattern,
      @Nullable Expression escape,
      boolean ignoresCase)
      implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** {@code CAST}, {@code ::}, or a type before a string, as in {@code INT '1'}. */
  record Cast(int offset, Expression operand, Type type) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** With a subject, each WHEN gives a value to compare it with, and else a condition. */
  record Case(
      int offset, @Nullable Expression subject, List<When> branches, @Nullable Expression otherwise)
      implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }

    public record When(Expression test, Expression result) {}
  }

  /**
   * A call of a scalar function or an aggregate, by its name in lower case. The forms with keywords
   * are the calls that they stand for: {@code EXTRACT(year FROM d)} is {@code date_part('year',
   * d)}, and {@code POSITION(a IN b)} is {@code position(a, b)}.
   */
  record FunctionCall(int offset, String name, List<Expression> arguments, boolean distinct)
      implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** {@code GROUPING(a, b)}, with at least one key. */
  record Grouping(int offset, List<Expression> keys) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /**
   * A call with one or more of the clauses that only aggregates and window functions take.
   *
   * @param order the ORDER BY among its arguments
   */
  record CallWithClauses(
      int offset,
      FunctionCall call,
      List<Select.SortKey> order,
      Select.@Nullable SortKey withinGroup,
      @Nullable Expression filter,
      @Nullable WindowDefinition over)
      implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** Two or more values in parentheses. */
  record Row(int offset, List<Expression> values) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /**
   * A query that stands for a value. It stands for a whole row where it is compared with one.
   *
   * @param column the one that it gives. Only {@code SET (a, b) = (SELECT ...)} has any but 0
   * @param width the number of columns that the query must have
   */
  record Subquery(int offset, Select query, int column, int width) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record Exists(int offset, Select query) implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** A comparison with ALL rows of a query, or with ANY. IN is {@code = ANY}. */
  record Quantified(
      int offset, Expression operand, Binary.Operator operator, boolean all, Select query)
      implements Expression {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }
}
