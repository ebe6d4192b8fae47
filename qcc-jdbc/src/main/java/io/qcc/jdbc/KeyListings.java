package io.qcc.jdbc;

import static io.qcc.jdbc.Listing.row;
import static java.util.Comparator.comparing;

import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import java.sql.DatabaseMetaData;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes the rows that describe keys, references and indexes. */
final class KeyListings {
  private KeyListings() {}

  static <C extends Constraint> Stream<C> constraints(Schema table, Class<C> kind) {
    return table.constraints().stream().filter(kind::isInstance).map(kind::cast);
  }

  static Stream<List<?>> primaryKey(Schema table) {
    List<String> key = table.key();
    return key.stream()
        .sorted()
        .map(
            column ->
                row(null, null, table.name(), column, place(key.indexOf(column)), keyName(table)));
  }

  /**
   * Lists references, enforced or not, by parent, child and place in the key. With one of the two
   * tables fixed, that is the order that JDBC asks for.
   */
  static Stream<List<?>> foreignKeys(
      StoreCatalog catalog, Predicate<String> parents, Predicate<String> children) {
    return catalog
        .tables(children)
        .flatMap(child -> linksFrom(child, catalog))
        .filter(link -> parents.test(link.parent.name()))
        .sorted(
            comparing((Link link) -> link.parent.name())
                .thenComparing(link -> link.child.name())
                .thenComparingInt(Link::part)
                .thenComparing(link -> link.key.name()))
        .map(Link::describe);
  }

  /** The key and each UNIQUE constraint serve as an index, and are listed by their own names. */
  static Stream<List<?>> indexes(StoreCatalog catalog, Schema table, boolean onlyUnique) {
    List<Index> indexes = new ArrayList<>();
    constraints(table, Constraint.PrimaryKey.class)
        .forEach(key -> indexes.add(new Index(key.name(), key.columns(), false)));
    constraints(table, Constraint.Unique.class)
        .forEach(unique -> indexes.add(new Index(unique.name(), unique.columns(), false)));
    if (!onlyUnique) {
      catalog
          .indexesOn(table.name())
          .forEach((name, columns) -> indexes.add(new Index(name, columns, true)));
    }
    return indexes.stream()
        .sorted(comparing(Index::allowsRepeats).thenComparing(Index::name))
        .flatMap(
            index ->
                IntStream.range(0, index.columns.size()).mapToObj(i -> index.describe(table, i)));
  }

  private static Stream<Link> linksFrom(Schema child, StoreCatalog catalog) {
    return constraints(child, Constraint.ForeignKey.class)
        .flatMap(
            key ->
                catalog.table(key.reference().dimension()).stream()
                    .flatMap(parent -> links(parent, child, key)));
  }

  /** A reference that is not enforced may outlive the key that it was made for. */
  private static Stream<Link> links(Schema parent, Schema child, Constraint.ForeignKey key) {
    int width = key.reference().columns().size();
    return parent.key().size() == width
        ? IntStream.range(0, width).mapToObj(part -> new Link(parent, child, key, part))
        : Stream.empty();
  }

  private static String keyName(Schema table) {
    return constraints(table, Constraint.PrimaryKey.class).findFirst().orElseThrow().name();
  }

  private static short place(int index) {
    return (short) (index + 1);
  }

  /** One column of a reference. */
  private record Link(Schema parent, Schema child, Constraint.ForeignKey key, int part) {
    List<?> describe() {
      return row(
          null,
          null,
          parent.name(),
          parent.key().get(part),
          null,
          null,
          child.name(),
          key.reference().columns().get(part),
          place(part),
          (short) DatabaseMetaData.importedKeyNoAction,
          (short) DatabaseMetaData.importedKeyNoAction,
          key.name(),
          keyName(parent),
          (short) DatabaseMetaData.importedKeyNotDeferrable);
    }
  }

  private record Index(String name, List<String> columns, boolean allowsRepeats) {
    List<?> describe(Schema table, int part) {
      return row(
          null,
          null,
          table.name(),
          allowsRepeats,
          null,
          name,
          DatabaseMetaData.tableIndexOther,
          place(part),
          columns.get(part),
          "A",
          null,
          null,
          null);
    }
  }
}
