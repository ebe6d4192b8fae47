package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Mention;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.TableExpression;
import io.qcc.store.sql.syntax.TableName;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads the tables after FROM, and how they are joined. */
final class FromParser {
  private static final Set<String> KINDS = Keywords.setOf("cross inner left right");

  /** After one of the kinds, each of these shows that the kind is not an alias. */
  private static final Set<String> AFTER_KIND = Keywords.setOf("cross inner join outer semi");

  /** These start a join too, and are never bare aliases. */
  private static final Set<String> OTHER_STARTS = Keywords.setOf("full join natural outer semi");

  /** Other databases have joins of these kinds, so before a join none is taken for an alias. */
  private static final Set<String> FOREIGN_KINDS = Keywords.setOf("anti any asof positional");

  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final NameParser names;

  FromParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
    names = new NameParser(tokens);
  }

  /** from: table {join} */
  List<Select.FromItem> from() {
    List<Select.FromItem> items = new ArrayList<>();
    items.add(Select.FromItem.first(table()));
    while (tokens.at(",") || startsJoin(tokens.current())) {
      items.add(join());
    }
    return List.copyOf(items);
  }

  private static boolean startsJoin(Token token) {
    return KINDS.contains(token.key()) || OTHER_STARTS.contains(token.key());
  }

  /** join: (, | [NATURAL] kind) table [ON expression | USING columns] */
  private Select.FromItem join() {
    Token first = tokens.current();
    boolean natural = tokens.accept("natural");
    Select.JoinType type = !natural && tokens.accept(",") ? Select.JoinType.COMMA : kind();
    TableExpression table = table();
    if (natural) {
      return new Select.FromItem(table, type, true, null, List.of());
    } else if (!atOnConflict() && tokens.accept("on")) {
      Expression on = expressions.expression();
      if (!tokens.at("on", "conflict")) {
        tokens.refuse("on", "A second ON");
      }
      return new Select.FromItem(table, type, false, on, List.of());
    } else if (tokens.accept("using")) {
      return new Select.FromItem(table, type, false, null, names.columns());
    } else if (!first.is(",") && !first.is("cross")) {
      throw tokens.unsupported(first, "JOIN without ON or USING");
    }
    return new Select.FromItem(table, type, false, null, List.of());
  }

  /** Tells the clause of an INSERT from a condition that starts with a column named conflict. */
  private boolean atOnConflict() {
    if (!tokens.at("on", "conflict")) {
      return false;
    }
    Token third = tokens.after(tokens.next());
    return third.is("(") || third.is("do") || third.is("on");
  }

  /** kind: [INNER | CROSS | (LEFT | RIGHT | FULL) [OUTER]] JOIN */
  private Select.JoinType kind() {
    Token first = tokens.current();
    if (first.is("outer") || first.is("semi")) {
      throw tokens.unsupported(
          first, first.upperCase(), "a join is INNER, LEFT, RIGHT, FULL or CROSS");
    }
    Select.JoinType type = Select.JoinType.INNER;
    if (tokens.accept("left") || tokens.accept("right") || tokens.accept("full")) {
      type = Select.JoinType.valueOf(first.upperCase());
      tokens.accept("outer");
    } else if (!tokens.accept("inner")) {
      tokens.accept("cross");
    }
    if (!tokens.at("join") && startsJoin(tokens.current())) {
      throw tokens.unsupported(
          first, first.upperCase() + " " + tokens.current().upperCase() + " JOIN");
    }
    tokens.expect("join");
    return type;
  }

  /** table: (name | subquery | ( from )) [alias newNames] */
  private TableExpression table() {
    boolean isName = !tokens.at("(");
    TableExpression table = isName ? new TableName(name(), null) : parenthesized();
    int aliasStart = tokens.current().start();
    String alias = atJoinKind() ? null : names.alias();
    if (isName && alias != null) {
      tokens.mention(Mention.Kind.TABLE_ALIAS, aliasStart, null, alias);
    }
    List<String> columns = alias == null ? List.of() : names.newNames();
    if (tokens.at("with", "(")) {
      throw tokens.unsupported("A TABLE HINT");
    } else if (alias == null) {
      return table;
    }
    return table instanceof TableName named && named.alias() == null && columns.isEmpty()
        ? new TableName(named.name(), alias)
        : new TableExpression.Aliased(table, alias, columns);
  }

  private TableExpression parenthesized() {
    if (QueryParser.atSubquery(tokens)) {
      return new TableExpression.Nested(expressions.subquery());
    }
    tokens.take();
    List<Select.FromItem> items = from();
    tokens.expect(")");
    return new TableExpression.Joined(items);
  }

  private String name() {
    if (tokens.at("lateral", "(")
        || ((tokens.at("only") || tokens.at("lateral") || tokens.at("outer"))
            && Keywords.isBareAlias(tokens.next(), tokens.after(tokens.next())))) {
      throw tokens.unsupported(tokens.current().upperCase());
    }
    String name = names.table();
    tokens.refuse("(", "A function in FROM");
    return name;
  }

  /** Whether the word after a table starts a join, though it could be an alias elsewhere. */
  private boolean atJoinKind() {
    Token word = tokens.current();
    if (FOREIGN_KINDS.contains(word.key()) && startsJoin(tokens.next())) {
      throw tokens.unsupported(word, word.upperCase() + " JOIN", "write AS before an alias");
    }
    return KINDS.contains(word.key()) && AFTER_KIND.contains(tokens.next().key());
  }
}
