package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sqlstate.Refusal;
import java.util.List;

/**
 * Reads FOR UPDATE and its kin. They leave nothing in the tree: every read of a transaction is
 * checked at its commit, which is all that a lock could add, and no query waits for a row.
 */
final class LockingClause {
  private LockingClause() {}

  /** locking: FOR ([NO KEY] UPDATE | [KEY] SHARE) [OF name {, name}] [NOWAIT] */
  static void skip(Tokens tokens, List<Select.FromItem> from) {
    Token first = tokens.take();
    if (tokens.accept("no", "key")) {
      tokens.expect("update");
    } else if (!tokens.accept("update")
        && !tokens.accept("share")
        && !tokens.accept("key", "share")) {
      throw tokens.unsupported(first, "A FOR clause other than FOR UPDATE or FOR SHARE");
    }
    if (tokens.accept("of")) {
      do {
        skipTable(tokens, from);
      } while (tokens.accept(","));
    }
    tokens.refuse("skip", "SKIP LOCKED");
    tokens.refuse("wait", "FOR UPDATE with WAIT");
    tokens.accept("nowait");
  }

  private static void skipTable(Tokens tokens, List<Select.FromItem> from) {
    Token place = tokens.current();
    String name = new NameParser(tokens).name("the name of a table");
    if (from.stream().noneMatch(item -> item.source().isCalled(name))) {
      throw tokens.error(
          place, Refusal.UNDEFINED_TABLE, "There is no table " + Errors.shown(name) + " in FROM");
    }
  }
}
