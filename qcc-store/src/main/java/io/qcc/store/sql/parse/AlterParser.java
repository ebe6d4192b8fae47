package io.qcc.store.sql.parse;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Alteration;
import io.qcc.store.sql.syntax.ConstraintDefinition;
import io.qcc.store.sql.syntax.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads ALTER TABLE, in PostgreSQL's forms. */
final class AlterParser {
  private static final Set<String> VERBS = Keywords.setOf("add alter drop rename");
  private static final String COLUMN = "the name of a column";
  private static final String CONSTRAINT = "the name of a constraint";

  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final NameParser names;

  AlterParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
    names = new NameParser(tokens);
  }

  /** alter: ALTER TABLE [IF EXISTS] [ONLY] table (rename | action {, action}), from after ALTER. */
  Statement alter() {
    if (!tokens.accept("table")) {
      throw other("ALTER", "TABLE");
    }
    boolean ifExists = tokens.accept("if", "exists");
    // No table inherits from another, so ONLY changes nothing.
    if (!VERBS.contains(tokens.next().key())) {
      tokens.accept("only");
    }
    String table = names.table();
    List<Alteration> actions = new ArrayList<>();
    if (tokens.accept("rename")) {
      actions.add(rename());
      tokens.refuse(",", "A RENAME beside other actions");
    } else {
      do {
        actions.add(action());
      } while (tokens.accept(","));
    }
    return new Statement.AlterTable(table, ifExists, List.copyOf(actions));
  }

  /** rename: RENAME (TO table | CONSTRAINT name TO name | [COLUMN] name TO name) */
  private Alteration rename() {
    if (tokens.accept("to")) {
      return new Alteration.RenameTable(names.table());
    } else if (tokens.accept("constraint")) {
      String constraint = names.name(CONSTRAINT);
      tokens.expect("to");
      return new Alteration.RenameConstraint(constraint, names.name(CONSTRAINT));
    }
    tokens.accept("column");
    String column = names.name(COLUMN);
    tokens.expect("to");
    return new Alteration.RenameColumn(column, names.name(COLUMN));
  }

  /** action: ADD add | DROP drop | ALTER [COLUMN] name change */
  private Alteration action() {
    tokens.refuse("rename", "A RENAME beside other actions");
    if (tokens.accept("add")) {
      return add();
    } else if (tokens.accept("drop")) {
      return drop();
    } else if (tokens.accept("alter")) {
      tokens.refuse("constraint", "ALTER CONSTRAINT");
      tokens.accept("column");
      return change(names.name(COLUMN));
    }
    throw other("ALTER TABLE with", "ADD, DROP, ALTER or RENAME");
  }

  /** add: tableConstraint | [COLUMN] ifNotExists column */
  private Alteration add() {
    ConstraintParser constraints = new ConstraintParser(tokens, expressions);
    if (constraints.atTableConstraint()) {
      return new Alteration.AddConstraint(constraints.tableConstraint());
    }
    tokens.accept("column");
    boolean ifNotExists = names.ifNotExists();
    return new Alteration.AddColumn(ColumnParser.column(tokens, expressions), ifNotExists);
  }

  /** drop: (CONSTRAINT | [COLUMN]) [IF EXISTS] name [RESTRICT | CASCADE] */
  private Alteration drop() {
    if (tokens.at("primary", "key") || tokens.at("foreign", "key")) {
      throw tokens.unsupported(
          tokens.current(), "DROP " + tokens.current().upperCase() + " KEY", "use DROP CONSTRAINT");
    }
    boolean isConstraint = tokens.accept("constraint");
    if (!isConstraint) {
      tokens.accept("column");
    }
    boolean ifExists = tokens.accept("if", "exists");
    String name = names.name(isConstraint ? CONSTRAINT : COLUMN);
    boolean cascade = !tokens.accept("restrict") && tokens.accept("cascade");
    return isConstraint
        ? new Alteration.DropConstraint(name, ifExists)
        : new Alteration.DropColumn(name, ifExists, cascade);
  }

  /** change: [SET DATA] TYPE type | SET DEFAULT default | DROP DEFAULT | (SET | DROP) NOT NULL */
  private Alteration change(String column) {
    if (tokens.accept("set", "default")) {
      return new Alteration.SetDefault(column, ColumnParser.defaultSql(tokens, expressions));
    } else if (tokens.accept("drop", "default")) {
      return new Alteration.SetDefault(column, null);
    } else if (tokens.accept("set", "not")) {
      tokens.expect("null");
      return new Alteration.AddConstraint(new ConstraintDefinition.NotNull(null, column));
    } else if (tokens.accept("drop", "not")) {
      tokens.expect("null");
      return new Alteration.DropNotNull(column);
    } else if (!tokens.accept("set", "data") && !tokens.at("type")) {
      throw other("ALTER COLUMN with", "TYPE, or SET or DROP with DEFAULT or NOT NULL");
    }
    tokens.expect("type");
    Type type = new TypeParser(tokens).type();
    tokens.refuse("collate", "COLLATE");
    if (tokens.at("using")) {
      throw tokens.unsupported(
          tokens.current(), "USING", "add a column, UPDATE it, and drop the old one");
    }
    return new Alteration.SetType(column, type);
  }

  private InvalidRequestException other(String start, String expected) {
    Token word = tokens.current();
    return word.is(Token.Kind.WORD)
        ? tokens.unsupported(
            word, start + " " + Errors.shown(word.upperCase()), "expected " + expected)
        : tokens.expected(expected);
  }
}
