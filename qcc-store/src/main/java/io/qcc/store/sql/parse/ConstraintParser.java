package io.qcc.store.sql.parse;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.sql.syntax.ConstraintDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the constraints of CREATE TABLE and ALTER TABLE. */
final class ConstraintParser {
  private static final Set<String> STARTS = Keywords.setOf("check constraint foreign unique");

  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final NameParser names;

  ConstraintParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
    names = new NameParser(tokens);
  }

  /** Whether a table's constraint comes next, and not a column. */
  boolean atTableConstraint() {
    return STARTS.contains(tokens.current().key())
        || tokens.at("primary", "key")
        || tokens.at("key", "(")
        || tokens.at("index", "(");
  }

  /**
   * tableConstraint: name (PRIMARY KEY columns | UNIQUE columns | CHECK condition | FOREIGN KEY
   * columns references)
   */
  ConstraintDefinition tableConstraint() {
    String name = name();
    ConstraintDefinition constraint;
    if (tokens.accept("foreign", "key")) {
      constraint = references(name, columnNames());
    } else if (tokens.accept("primary", "key")) {
      constraint = new ConstraintDefinition.PrimaryKey(name, columnNames());
      tokens.accept("not", "null");
    } else if (acceptUnique()) {
      constraint = new ConstraintDefinition.Unique(name, columnNames());
    } else {
      constraint = check(name);
    }
    if (tokens.at(Token.Kind.WORD)) {
      throw unknown();
    }
    return constraint;
  }

  /** columnConstraint: NOT NULL | PRIMARY KEY | UNIQUE | CHECK condition | references */
  ConstraintDefinition columnConstraint(@Nullable String name, String column) {
    ConstraintDefinition constraint;
    if (tokens.accept("not", "null")) {
      constraint = new ConstraintDefinition.NotNull(name, column);
    } else if (tokens.accept("primary", "key")) {
      constraint = new ConstraintDefinition.PrimaryKey(name, List.of(column));
    } else if (acceptUnique()) {
      constraint = new ConstraintDefinition.Unique(name, List.of(column));
    } else {
      constraint = tokens.at("references") ? references(name, List.of(column)) : check(name);
    }
    tokens.refuse("(", "A list of columns in one column's constraint");
    return constraint;
  }

  /** name: [CONSTRAINT name] */
  @Nullable String name() {
    return tokens.accept("constraint") ? names.name("the name of a constraint") : null;
  }

  /** unique: UNIQUE [NULLS DISTINCT], which is what it means anyway */
  private boolean acceptUnique() {
    if (!tokens.accept("unique")) {
      return false;
    } else if (tokens.at("nulls", "not")) {
      throw tokens.unsupported("NULLS NOT DISTINCT");
    }
    tokens.accept("nulls", "distinct");
    return true;
  }

  /** condition: ( expression ) */
  private ConstraintDefinition check(@Nullable String name) {
    if (!tokens.accept("check")) {
      throw tokens.at(Token.Kind.WORD) ? unknown() : tokens.expected("a constraint");
    }
    tokens.expect("(");
    Token first = tokens.current();
    expressions.expression();
    String condition = tokens.textFrom(first);
    tokens.expect(")");
    return new ConstraintDefinition.Check(name, condition);
  }

  /** references: REFERENCES table [columns] [NOT ENFORCED] */
  private ConstraintDefinition references(@Nullable String name, List<String> own) {
    tokens.expect("references");
    String parent = names.table();
    List<String> parentColumns = tokens.at("(") ? columnNames() : List.of();
    boolean enforced = !tokens.accept("not", "enforced");
    return new ConstraintDefinition.ForeignKey(name, own, parent, parentColumns, enforced);
  }

  /** columns: ( name {, name} ) */
  private List<String> columnNames() {
    List<String> list = new ArrayList<>();
    tokens.expect("(");
    do {
      list.add(names.name("the name of a column"));
    } while (tokens.accept(","));
    if (!tokens.accept(")")) {
      throw tokens.expected("\",\" or \")\" after a column of the constraint");
    }
    return List.copyOf(list);
  }

  private InvalidRequestException unknown() {
    if (tokens.at("not", "enforced")) {
      return tokens.unsupported("NOT ENFORCED, other than after REFERENCES,");
    }
    boolean takesTwoWords = tokens.at("on") || tokens.at("not");
    String words =
        tokens.current().upperCase() + (takesTwoWords ? " " + tokens.next().upperCase() : "");
    return tokens.unsupported("A constraint with " + Errors.shown(words.strip()));
  }
}
