package io.qcc.bench.point;

import static io.qcc.bench.point.PointTable.ACCOUNTS;
import static io.qcc.bench.point.PointTable.EVENTS;
import static io.qcc.bench.point.PointTable.ORDERS;
import static io.qcc.bench.point.PointTable.SESSIONS;
import static io.qcc.bench.point.PointTable.SHOPS;
import static io.qcc.bench.point.PointTable.STOCK;
import static io.qcc.bench.point.PointTable.TRANSFERS;
import static io.qcc.bench.point.PointTable.USERS;

import java.sql.SQLException;
import java.util.List;
import java.util.Locale;

/** The kinds of point SQL, each with its tables. */
@SuppressWarnings(
    "ImmutableEnumChecker") // The lists are immutable, and the functions have no state.
public enum PointStatement {
  SELECT("select by key", Queries::byKey, ACCOUNTS),
  JOIN("select by key, joined to a shop", Queries::joined, SHOPS, ACCOUNTS),
  UPDATE("update by key", Changes::update, ACCOUNTS),
  INSERT("insert", Changes::insert, ACCOUNTS),
  TRANSFER("transfer as three statements and a commit", Changes::transfer, ACCOUNTS, TRANSFERS),
  SORTED_TRANSFER("transfer, the lower id first", Changes::sortedTransfer, ACCOUNTS, TRANSFERS),
  STRING_KEY("select by a string key", Queries::byStringKey, SESSIONS),
  COMPOSITE_KEY("select by a key of two columns", Queries::byCompositeKey, STOCK),
  UNIQUE("select by a unique string", Queries::byUniqueValue, USERS),
  INDEX("select ten rows by an index", Queries::byIndex, ACCOUNTS),
  DELETE("insert a row, and delete it by key", Changes::insertAndDelete, ACCOUNTS),
  UPSERT("upsert a new key twice", Changes::upsertTwice, ACCOUNTS),
  IDENTITY("insert, and read the generated key", Changes::insertWithIdentity, EVENTS),
  REFERENCE("insert with a reference", Changes::insertWithReference, ACCOUNTS, ORDERS),
  CONDITIONAL("update by key if the balance suffices", Changes::conditionalUpdate, ACCOUNTS),
  BATCH("a batch of " + Changes.BATCH_ROWS + " inserts and a commit", Changes::batch, ACCOUNTS);

  final Preparation preparation;
  final List<PointTable> tables;

  private final String description;

  /** Prepares a client's statements. */
  interface Preparation {
    Operation prepare(Client client) throws SQLException;
  }

  PointStatement(String description, Preparation preparation, PointTable... tables) {
    this.description = description;
    this.preparation = preparation;
    this.tables = List.of(tables);
  }

  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public String description() {
    return description;
  }
}
