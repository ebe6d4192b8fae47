package io.qcc.bench.statement;

import java.util.Locale;

/**
 * The queries. {@link #ORDINARY} and {@link #LARGE} have the target. The others are of the same
 * kind, and show whether its speed holds for queries that nobody has tuned for.
 */
public enum Page {
  ORDINARY("the last 50 entries of an ordinary account", "account = ? order by id desc"),
  LARGE("the last 50 entries of the account that has a third", "account = ? order by id desc"),
  ASCENDING("an account's first 50 entries", "account = ? order by id"),
  KEYSET("a later page of 50, by keyset", "account = ? and id < ? order by id desc"),
  FILTERED("an account's last 50 credits", "account = ? and amount > 0 order by id desc"),
  KEY("an account's last 50 entries, by the leading key column", "account = ? order by id desc"),
  TIME(
      "an account's last 50 entries of 30 days",
      "account = ? and posted >= ? and posted < ? order by posted desc"),
  JOINED("an account's last 50 entries, joined to the account", "account = ? order by e.id desc");

  static final int SIZE = 50;

  private static final long PERIOD_SECONDS = 30 * 24 * 3600;

  private final String description;
  private final String condition;

  Page(String description, String condition) {
    this.description = description;
    this.condition = condition;
  }

  public String id() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String description() {
    return description;
  }

  /** The columns are those of an {@link Entry}. The join shows the owner in place of the memo. */
  String sql() {
    String select =
        this == JOINED
            ? "select e.id, account, amount, posted, owner"
                + " from entries e join accounts a on a.id = e.account"
            : "select id, account, amount, posted, memo from entries";
    return select + " where " + condition + " limit " + SIZE;
  }

  Layout layout() {
    return switch (this) {
      case ORDINARY, LARGE, ASCENDING, KEYSET, FILTERED, JOINED -> Layout.INDEX_BY_ID;
      case TIME -> Layout.INDEX_BY_TIME;
      case KEY -> Layout.KEY;
    };
  }

  /** Tells whether it asks for this entry's account. The untuned ones ask for either kind. */
  boolean concerns(Entry entry) {
    return this != (entry.account() == Entry.LARGE_ACCOUNT ? ORDINARY : LARGE);
  }

  /** Returns the parameters that ask for an entry's account, up to that entry if they can. */
  Object[] parametersFor(Entry entry) {
    return switch (this) {
      case ORDINARY, LARGE, ASCENDING, FILTERED, KEY, JOINED -> new Object[] {entry.account()};
      case KEYSET -> new Object[] {entry.account(), entry.id()};
      case TIME -> new Object[] {entry.account(), entry.posted() - PERIOD_SECONDS, entry.posted()};
    };
  }
}
