package io.qcc.store.sql.parse;

import io.qcc.store.schema.Identity;
import io.qcc.store.schema.Schema;
import io.qcc.store.sql.syntax.ColumnDefinition;
import io.qcc.store.sql.syntax.ConstraintDefinition;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the definition of one column, in CREATE TABLE or ALTER TABLE, and gathers its parts. */
final class ColumnParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final List<ConstraintDefinition> constraints = new ArrayList<>();
  private boolean saysNull;
  private boolean saysValue;
  private @Nullable String defaultSql;
  private @Nullable Identity identity;

  private ColumnParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
  }

  /**
   * column: name type {[CONSTRAINT name] (NULL | DEFAULT default | identity | columnConstraint)}
   */
  static ColumnDefinition column(Tokens tokens, ExpressionParser expressions) {
    return new ColumnParser(tokens, expressions).column();
  }

  /** default: value, from after DEFAULT. Returns its text, or null for NULL. */
  static @Nullable String defaultSql(Tokens tokens, ExpressionParser expressions) {
    Token first = tokens.current();
    return expressions.value() instanceof Expression.NullLiteral ? null : tokens.textFrom(first);
  }

  private ColumnDefinition column() {
    String column = new NameParser(tokens).name("the name of a column");
    Schema.Field field = new Schema.Field(column, new TypeParser(tokens).type());
    ConstraintParser parser = new ConstraintParser(tokens, expressions);
    while (tokens.at(Token.Kind.WORD)) {
      String name = parser.name();
      Token first = tokens.current();
      if (tokens.accept("null")) {
        saysNull = true;
      } else if (tokens.at("default") || tokens.at("generated")) {
        startingValue();
      } else {
        constraints.add(parser.columnConstraint(name, column));
      }
      refuseConflict(first);
    }
    return new ColumnDefinition(field, defaultSql, identity, List.copyOf(constraints));
  }

  private void startingValue() {
    if (saysValue) {
      throw tokens.invalid(tokens.current(), "a column has one DEFAULT or one GENERATED");
    }
    saysValue = true;
    if (tokens.accept("default")) {
      defaultSql = defaultSql(tokens, expressions);
    } else {
      identity = identity();
    }
  }

  /** identity: GENERATED (ALWAYS | BY DEFAULT) AS IDENTITY */
  private Identity identity() {
    tokens.expect("generated");
    boolean always = tokens.accept("always");
    if (!always && !tokens.accept("by", "default")) {
      throw tokens.expected("ALWAYS or BY DEFAULT");
    }
    tokens.expect("as");
    tokens.refuse("(", "A column that is GENERATED from an expression");
    tokens.expect("identity");
    tokens.refuse("(", "A list of options for an IDENTITY");
    return always ? Identity.ALWAYS : Identity.BY_DEFAULT;
  }

  private void refuseConflict(Token last) {
    if (!saysNull) {
      return;
    } else if (identity != null || has(ConstraintDefinition.PrimaryKey.class)) {
      throw tokens.unsupported(last, "NULL in a PRIMARY KEY");
    } else if (has(ConstraintDefinition.NotNull.class)) {
      throw tokens.error(last, Refusal.SYNTAX_ERROR, "A column cannot be both NULL and NOT NULL");
    }
  }

  private boolean has(Class<? extends ConstraintDefinition> kind) {
    return constraints.stream().anyMatch(kind::isInstance);
  }
}
