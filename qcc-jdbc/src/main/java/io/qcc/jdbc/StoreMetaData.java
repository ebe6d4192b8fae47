package io.qcc.jdbc;

import static io.qcc.jdbc.NamePattern.exactly;
import static io.qcc.jdbc.NamePattern.like;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Describes a connection's store. The answers that are the same for every store are in the
 * superclasses.
 *
 * <p>A table is in no catalog and no schema, so it is found where those are null, or match the
 * empty name. A listing shows the schema as it is now, and is no part of the connection's
 * transaction.
 */
final class StoreMetaData extends EmptyMetaData {
  private final StoreConnection connection;

  StoreMetaData(StoreConnection connection) {
    this.connection = connection;
  }

  @Override
  public Connection getConnection() {
    return connection;
  }

  @Override
  public @Nullable String getURL() {
    return connection.url();
  }

  @Override
  public String getUserName() {
    return connection.user();
  }

  @Override
  public boolean isReadOnly() throws SQLException {
    return connection.isReadOnly();
  }

  @Override
  public boolean usesLocalFiles() throws SQLException {
    return connection.store().stats().fileBytes() > 0;
  }

  @Override
  boolean isLocal() {
    return connection.cluster == null;
  }

  @Override
  public ResultSet getTableTypes() throws SQLException {
    return list(Listing.TABLE_TYPES, store -> TableListings.tableTypes());
  }

  @Override
  public ResultSet getTypeInfo() throws SQLException {
    return list(Listing.TYPE_INFO, store -> TypeListing.types());
  }

  @Override
  public ResultSet getTables(
      @Nullable String catalog,
      @Nullable String schemaPattern,
      @Nullable String tablePattern,
      String @Nullable [] types)
      throws SQLException {
    Predicate<String> tables = matching(catalog, schemaPattern, tablePattern);
    Predicate<String> wanted =
        type -> types == null || Arrays.stream(types).anyMatch(type::equalsIgnoreCase);
    if (connection.cluster != null) {
      connection.requireOpen();
      return Listing.TABLES.of(ClusterListings.tables(connection.cluster, tables, wanted));
    }
    return list(Listing.TABLES, store -> TableListings.tables(store, tables, wanted));
  }

  @Override
  public ResultSet getColumns(
      @Nullable String catalog,
      @Nullable String schemaPattern,
      @Nullable String tablePattern,
      @Nullable String columnPattern)
      throws SQLException {
    Predicate<String> tables = matching(catalog, schemaPattern, tablePattern);
    if (connection.cluster != null) {
      connection.requireOpen();
      return Listing.COLUMNS.of(
          ClusterListings.columns(connection.cluster, tables, like(columnPattern)));
    }
    return list(
        Listing.COLUMNS, store -> TableListings.columns(store, tables, like(columnPattern)));
  }

  /** A key holds for the session, which is the widest scope, so the scope does not matter. */
  @Override
  public ResultSet getBestRowIdentifier(
      @Nullable String catalog,
      @Nullable String schema,
      @Nullable String table,
      int scope,
      boolean nullable)
      throws SQLException {
    Predicate<String> tables = named(catalog, schema, table);
    return listKeys(
        Listing.ROW_COLUMNS,
        store -> store.tables(tables).flatMap(each -> TableListings.rowIdentifier(each, nullable)));
  }

  @Override
  public ResultSet getPrimaryKeys(
      @Nullable String catalog, @Nullable String schema, @Nullable String table)
      throws SQLException {
    Predicate<String> tables = named(catalog, schema, table);
    return listKeys(
        Listing.PRIMARY_KEYS, store -> store.tables(tables).flatMap(KeyListings::primaryKey));
  }

  @Override
  public ResultSet getImportedKeys(
      @Nullable String catalog, @Nullable String schema, @Nullable String table)
      throws SQLException {
    return getCrossReference(null, null, null, catalog, schema, table);
  }

  @Override
  public ResultSet getExportedKeys(
      @Nullable String catalog, @Nullable String schema, @Nullable String table)
      throws SQLException {
    return getCrossReference(catalog, schema, table, null, null, null);
  }

  @Override
  public ResultSet getCrossReference(
      @Nullable String parentCatalog,
      @Nullable String parentSchema,
      @Nullable String parentTable,
      @Nullable String foreignCatalog,
      @Nullable String foreignSchema,
      @Nullable String foreignTable)
      throws SQLException {
    Predicate<String> parents = named(parentCatalog, parentSchema, parentTable);
    Predicate<String> children = named(foreignCatalog, foreignSchema, foreignTable);
    return listKeys(
        Listing.FOREIGN_KEYS, store -> KeyListings.foreignKeys(store, parents, children));
  }

  @Override
  public ResultSet getIndexInfo(
      @Nullable String catalog,
      @Nullable String schema,
      @Nullable String table,
      boolean unique,
      boolean approximate)
      throws SQLException {
    Predicate<String> tables = named(catalog, schema, table);
    return listKeys(
        Listing.INDEX_INFO,
        store -> store.tables(tables).flatMap(each -> KeyListings.indexes(store, each, unique)));
  }

  @Override
  ResultSet none(Listing listing) throws SQLException {
    return list(listing, store -> Stream.empty());
  }

  private ResultSet listKeys(Listing listing, Function<StoreCatalog, Stream<List<?>>> rows)
      throws SQLException {
    if (connection.cluster != null) {
      throw Failures.unsupported("Listing the keys or indexes of a cluster", "use DESCRIBE");
    }
    return list(listing, rows);
  }

  private ResultSet list(Listing listing, Function<StoreCatalog, Stream<List<?>>> rows)
      throws SQLException {
    StoreCatalog store = new StoreCatalog(connection.store());
    try {
      return listing.of(rows.apply(store));
    } catch (RuntimeException e) {
      throw Failures.of(e);
    }
  }

  private static Predicate<String> matching(
      @Nullable String catalog, @Nullable String schemaPattern, @Nullable String tablePattern) {
    return exactly(catalog).test("") && like(schemaPattern).test("")
        ? like(tablePattern)
        : name -> false;
  }

  private static Predicate<String> named(
      @Nullable String catalog, @Nullable String schema, @Nullable String table) {
    return exactly(catalog).test("") && exactly(schema).test("") ? exactly(table) : name -> false;
  }
}
