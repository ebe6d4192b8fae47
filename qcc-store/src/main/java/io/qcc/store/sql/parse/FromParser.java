package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.TableName;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads the tables after FROM, and how they are joined. */
final class FromParser {
  private static final Set<String> KINDS = Keywords.setOf("cross inner left right");

  /** After one of the kinds, each of these shows that the kind is not an alias. */
  private static final Set<String> AFTER_KIND = Keywords.setOf("cross inner join outer semi");

  private static final Set<String> UNSUPPORTED_KINDS =
      Keywords.setOf("full natural outer right semi");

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
    items.add(new Select.FromItem(table(), Select.JoinType.INNER, null, List.of()));
    while (tokens.at(",") || startsJoin(tokens.current())) {
      items.add(join());
    }
    return List.copyOf(items);
  }

  private static boolean startsJoin(Token token) {
    return token.is("join")
        || KINDS.contains(token.key())
        || UNSUPPORTED_KINDS.contains(token.key());
  }

  /** join: (, | [INNER | CROSS | LEFT [OUTER]] JOIN) table [ON expression | USING columns] */
  private Select.FromItem join() {
    Token first = tokens.current();
    if (!tokens.accept(",")) {
      joinKeywords(first);
    }
    TableName table = table();
    Select.JoinType type = first.is("left") ? Select.JoinType.LEFT : Select.JoinType.INNER;
    if (!atOnConflict() && tokens.accept("on")) {
      Expression on = expressions.expression();
      if (!tokens.at("on", "conflict")) {
        tokens.refuse("on", "A second ON");
      }
      return new Select.FromItem(table, type, on, List.of());
    } else if (tokens.accept("using")) {
      return new Select.FromItem(table, type, null, names.columns());
    } else if (!first.is(",") && !first.is("cross")) {
      throw tokens.unsupported(first, "JOIN without ON or USING");
    }
    return new Select.FromItem(table, type, null, List.of());
  }

  /** Tells the clause of an INSERT from a condition that starts with a column named conflict. */
  private boolean atOnConflict() {
    if (!tokens.at("on", "conflict")) {
      return false;
    }
    Token third = tokens.after(tokens.next());
    return third.is("(") || third.is("do") || third.is("on");
  }

  private void joinKeywords(Token first) {
    if (UNSUPPORTED_KINDS.contains(first.key())) {
      throw tokens.unsupported(first, first.upperCase(), "a join is INNER, LEFT or CROSS");
    } else if (!first.is("join")) {
      tokens.take();
    }
    if (first.is("left")) {
      tokens.accept("outer");
    }
    if (!tokens.at("join") && startsJoin(tokens.current())) {
      throw tokens.unsupported(
          first, first.upperCase() + " " + tokens.current().upperCase() + " JOIN");
    }
    tokens.expect("join");
  }

  /** table: name [alias] */
  private TableName table() {
    tokens.refuseSubquery();
    tokens.refuse("(", "A table or a join in parentheses");
    if ((tokens.at("only") || tokens.at("lateral") || tokens.at("outer"))
        && Keywords.isBareAlias(tokens.next(), tokens.after(tokens.next()))) {
      throw tokens.unsupported(tokens.current().upperCase());
    }
    String name = names.table();
    tokens.refuse("(", "A function in FROM");
    String alias = atJoinKind() ? null : names.alias();
    names.refuseColumnAliases();
    if (tokens.at("with", "(")) {
      throw tokens.unsupported("A TABLE HINT");
    }
    return new TableName(name, alias);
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
