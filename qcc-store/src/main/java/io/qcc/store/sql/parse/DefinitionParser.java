package io.qcc.store.sql.parse;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.sql.syntax.Mention;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads CREATE and DROP, each from after its first word. */
final class DefinitionParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final NameParser names;

  DefinitionParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
    names = new NameParser(tokens);
  }

  /** create: createTable | createIndex | createView | createPlainView */
  Statement create() {
    Token first = tokens.current();
    boolean orReplace = tokens.accept("or", "replace");
    if (tokens.accept("view")) {
      return createPlainView(first, orReplace);
    } else if (orReplace && !tokens.at("index")) {
      // Stored indexes may say OR REPLACE. It replaces nothing: a name that is taken is refused.
      throw tokens.unsupported(first, "OR REPLACE");
    } else if (tokens.accept("table")) {
      return new TableParser(tokens, expressions).createTable();
    } else if (tokens.accept("index")) {
      return createIndex();
    } else if (tokens.accept("materialized")) {
      tokens.expect("view");
      return createView();
    }
    if (tokens.at("unique")) {
      throw tokens.unsupported(
          tokens.current(), "CREATE UNIQUE", "use ALTER TABLE with ADD UNIQUE");
    }
    throw otherKind("CREATE");
  }

  /** drop: DROP (TABLE | INDEX | [MATERIALIZED] VIEW) [IF EXISTS] table [RESTRICT | CASCADE] */
  Statement drop() {
    Statement.ObjectKind kind;
    if (tokens.accept("table")) {
      kind = Statement.ObjectKind.TABLE;
    } else if (tokens.accept("index")) {
      kind = Statement.ObjectKind.INDEX;
    } else if (tokens.accept("view")) {
      kind = Statement.ObjectKind.VIEW;
    } else if (tokens.accept("materialized", "view")) {
      kind = Statement.ObjectKind.MATERIALIZED_VIEW;
    } else {
      throw otherKind("DROP");
    }
    boolean ifExists = tokens.accept("if", "exists");
    String name = names.table();
    tokens.refuse(",", "A DROP of more than one name");
    tokens.refuse("(", "A list in parentheses after DROP");
    Statement.Drop.Behavior behavior = Statement.Drop.Behavior.DEFAULT;
    if (tokens.accept("restrict")) {
      behavior = Statement.Drop.Behavior.RESTRICT;
    } else if (kind != Statement.ObjectKind.INDEX && tokens.accept("cascade")) {
      behavior = Statement.Drop.Behavior.CASCADE;
    }
    refuseOption("DROP");
    return new Statement.Drop(kind, name, ifExists, behavior);
  }

  /**
   * createIndex: CREATE [OR REPLACE] INDEX ifNotExists name ON table [USING name] indexColumns
   * [NULLS [NOT] DISTINCT]. USING may also come before ON.
   */
  private Statement createIndex() {
    if (tokens.at("concurrently") && !tokens.next().is("on")) {
      throw tokens.unsupported("CONCURRENTLY");
    }
    boolean ifNotExists = names.ifNotExists();
    String name = indexName();
    String method = method();
    tokens.expect("on");
    String table = names.table();
    method = method == null ? method() : method;
    List<String> columns = indexColumns();
    // Whether NULLs are distinct says nothing of an index that is not unique.
    if (tokens.accept("nulls")) {
      tokens.accept("not");
      tokens.expect("distinct");
    }
    refuseOption("CREATE INDEX");
    return new Statement.CreateIndex(name, ifNotExists, table, method, columns);
  }

  private String indexName() {
    if (tokens.at("on") && !tokens.next().is("on")) {
      throw tokens.error(tokens.current(), Refusal.SYNTAX_ERROR, "An index needs a name");
    } else if (tokens.next().is(".") || tokens.current().key().contains("@")) {
      throw tokens.unsupported("A qualified name for an index");
    }
    return names.name("the name of an index");
  }

  private @Nullable String method() {
    return tokens.accept("using") ? names.name("a kind of index").toLowerCase(Locale.ROOT) : null;
  }

  /** indexColumns: ( name [ASC | DESC] {, name [ASC | DESC]} ). An index serves either order. */
  private List<String> indexColumns() {
    List<String> columns = new ArrayList<>();
    tokens.expect("(");
    do {
      if (tokens.at("(") || tokens.next().is("(")) {
        throw tokens.unsupported("An index on an expression");
      }
      int start = tokens.current().start();
      String column = names.name("the name of a column");
      tokens.mention(Mention.Kind.COLUMN, start, null, column);
      columns.add(column);
      if (!tokens.accept("asc")) {
        tokens.accept("desc");
      }
    } while (tokens.accept(","));
    tokens.expectEndOfList();
    return List.copyOf(columns);
  }

  /**
   * createView: CREATE MATERIALIZED VIEW ifNotExists table AS select. IF NOT EXISTS may also follow
   * the name.
   */
  private Statement createView() {
    boolean ifNotExists = names.ifNotExists();
    String name = names.table();
    ifNotExists |= names.ifNotExists();
    tokens.refuse("(", "A list of columns after a view's name");
    tokens.expect("as");
    Select query = SelectParser.query(tokens, expressions);
    if (tokens.at("with", "data") || tokens.at("with", "no")) {
      throw tokens.unsupported("WITH DATA or WITH NO DATA");
    }
    return new Statement.CreateView(name, ifNotExists, query);
  }

  /** createPlainView: CREATE [OR REPLACE] VIEW ifNotExists table newNames AS query */
  private Statement createPlainView(Token first, boolean orReplace) {
    boolean ifNotExists = names.ifNotExists();
    if (orReplace && ifNotExists) {
      throw tokens.error(
          first, Refusal.SYNTAX_ERROR, "OR REPLACE and IF NOT EXISTS exclude each other");
    }
    String name = names.table();
    List<String> columns = names.newNames();
    tokens.expect("as");
    int queryOffset = tokens.current().start();
    Select query = SelectParser.query(tokens, expressions);
    if (tokens.at("with")) {
      throw tokens.unsupported("WITH CHECK OPTION or another WITH after a view's query");
    }
    return new Statement.CreatePlainView(name, orReplace, ifNotExists, columns, query, queryOffset);
  }

  private InvalidRequestException otherKind(String verb) {
    return tokens.at(Token.Kind.WORD)
        ? tokens.unsupported(
            tokens.current(),
            verb + " " + Errors.shown(tokens.current().upperCase()),
            "expected TABLE, INDEX, VIEW or MATERIALIZED VIEW")
        : tokens.expected("TABLE, INDEX, VIEW or MATERIALIZED VIEW");
  }

  private void refuseOption(String statement) {
    if (tokens.at(Token.Kind.WORD)) {
      throw tokens.unsupported(statement + " with " + Errors.shown(tokens.current().upperCase()));
    }
  }
}
