package io.qcc.store.sql;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Reshaping;
import io.qcc.store.core.Spelling;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.query.Indexes;
import io.qcc.store.query.Plan;
import io.qcc.store.query.Views;
import io.qcc.store.schema.Schema;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.table.TableVersion;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.jsqlparser.schema.Table;
import net.sf.jsqlparser.statement.Statement;
import net.sf.jsqlparser.statement.create.index.CreateIndex;
import net.sf.jsqlparser.statement.create.view.CreateView;
import net.sf.jsqlparser.statement.drop.Drop;
import net.sf.jsqlparser.statement.select.Join;
import net.sf.jsqlparser.statement.select.PlainSelect;
import net.sf.jsqlparser.statement.select.Select;
import org.jspecify.annotations.Nullable;

/**
 * Indexes and materialized views. The store keeps the statements that made them, and nothing else.
 * One that an earlier release stored, and that is now refused, serves no query but can be dropped.
 */
final class Definitions {
  private final Sql sql;

  Definitions(Sql sql) {
    this.sql = sql;
  }

  static TableVersion table(String name, StoreVersion image) {
    TableVersion table = image.tables().get(name);
    if (table == null) {
      throw Catalog.noTable(name, image.tables().keySet(), image.definitions().keySet());
    }
    return table;
  }

  static Schema schemaOf(String name, Plan view) {
    Schema schema = Schema.fact(name);
    for (Schema.Field field : view.fields()) {
      schema = schema.column(field.name(), field.type());
    }
    return schema;
  }

  List<Indexes.Definition> indexes(StoreVersion image) {
    return read(image, true).values().stream()
        .flatMap(
            index ->
                unlessRefused(() -> bind((CreateIndex) index.statement().get(), image)).stream())
        .toList();
  }

  Map<String, Plan> viewsOn(StoreVersion image, String table) {
    Map<String, Plan> views = StoreVersion.byName(Map.of());
    read(image, false)
        .forEach(
            (name, view) -> {
              if (view.isOn(table)) {
                unlessRefused(() -> bind(view, image)).ifPresent(plan -> views.put(name, plan));
              }
            });
    return views;
  }

  @Nullable Plan view(String name, StoreVersion image) {
    Definition view = read(image, false).get(name);
    try {
      return view == null ? null : bind(view, image);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "The view "
              + name
              + " is no longer valid: drop it, and make it again. "
              + e.getMessage()
              + ". It was made by: "
              + image.definitions().get(name),
          e);
    }
  }

  void requireSameViews(StoreVersion before, StoreVersion after) {
    read(before, false)
        .forEach(
            (name, view) -> {
              if (!unlessRefused(() -> meaningOf(bind(view, before)))
                  .equals(unlessRefused(() -> meaningOf(bind(view, after))))) {
                throw new IllegalArgumentException(
                    "The column would change the meaning of the view "
                        + name
                        + ": drop that first");
              }
            });
  }

  private static <T> Optional<T> unlessRefused(Supplier<T> binding) {
    try {
      return Optional.of(binding.get());
    } catch (IllegalArgumentException refused) {
      return Optional.empty();
    }
  }

  private static List<?> meaningOf(Plan plan) {
    return Arrays.asList(plan.groups(), plan.outputs(), plan.from().joins(), plan.from().filters());
  }

  /** Returns the names in a query's FROM. */
  static Set<String> tablesIn(Select select) {
    if (!(select instanceof PlainSelect plain)) {
      return Set.of();
    }
    return Stream.concat(
            Stream.of(plain.getFromItem()),
            Stream.ofNullable(plain.getJoins()).flatMap(List::stream).map(Join::getFromItem))
        .flatMap(
            item ->
                item instanceof Table table
                    ? Stream.of(Parser.unquoted(table.getName()))
                    : Stream.empty())
        .collect(Collectors.toSet());
  }

  /** Returns the names, with the tables of each view in its place. */
  Set<String> tablesBehind(Set<String> names, Catalog catalog) {
    Set<String> tables = new HashSet<>();
    for (String name : names) {
      String view = catalog.definitions.get(name);
      tables.addAll(view == null ? Set.of(name) : Definition.read(view, sql.parser).tables());
    }
    return tables;
  }

  Collection<String> dependentOn(String table, StoreVersion image) {
    return read(image).entrySet().stream()
        .filter(definition -> definition.getValue().isOn(table))
        .map(Map.Entry::getKey)
        .toList();
  }

  Answer list(StoreVersion image) {
    Stream<Object[]> tables =
        image.tables().values().stream().map(table -> new Object[] {table.layout.name(), "table"});
    Stream<Object[]> others =
        read(image).entrySet().stream()
            .map(
                each ->
                    new Object[] {
                      each.getKey(), each.getValue().isIndex() ? "index" : "materialized view"
                    });
    return Answer.ofText(Stream.concat(tables, others), "name", "kind");
  }

  void create(Statement statement, String text, Reshaping reshaping, QueryBudget limits) {
    String name =
        statement instanceof CreateIndex index
            ? nameOf(index)
            : Names.of(((CreateView) statement).getView());
    boolean mayExist =
        statement instanceof CreateIndex index
            ? index.isUsingIfNotExists()
            : ((CreateView) statement).isIfNotExists();
    Set<String> held = new HashSet<>(Definition.tablesOf(statement));
    held.add(name);
    reshaping.define(
        held,
        (cut, known) -> {
          StackGuard.run(() -> check(name, statement, cut.image, limits));
          if ((known.putIfAbsent(name, text) != null && !mayExist)
              || cut.image.tables().containsKey(name)) {
            throw new IllegalArgumentException("The name " + name + " is taken");
          }
        });
  }

  void drop(Drop drop, Reshaping reshaping) {
    if (drop.getParameters() != null && !drop.getParameters().isEmpty()) {
      throw Support.refusal(String.join(" ", drop.getParameters()).toUpperCase(Locale.ROOT), drop);
    }
    Support.only(drop, "Name", "Names", "Type", "ObjectType", "IfExists", "Materialized");
    String kind = drop.getType().toUpperCase(Locale.ROOT);
    String name = Names.of(drop.getName());
    if (drop.getNames().size() > 1
        || !kind.matches(drop.isMaterialized() ? "VIEW" : "TABLE|INDEX|VIEW")) {
      throw Support.refusal("This form of DROP", drop);
    } else if (kind.equals("TABLE")) {
      sql.dropTable(name, drop.isIfExists(), reshaping);
      return;
    }
    reshaping.define(
        Set.of(name),
        (cut, known) -> {
          Set<String> names = StackGuard.get(() -> read(cut.image, kind.equals("INDEX"))).keySet();
          if (names.contains(name)) {
            known.remove(name);
          } else if (!drop.isIfExists()) {
            throw new IllegalArgumentException(
                "There is no "
                    + kind.toLowerCase(Locale.ROOT)
                    + " "
                    + name
                    + Spelling.suggest(name, names));
          }
        });
    sql.forget();
  }

  private Map<String, Definition> read(StoreVersion image) {
    Map<String, Definition> all = StoreVersion.byName(Map.of());
    image.definitions().forEach((name, text) -> all.put(name, Definition.read(text, sql.parser)));
    return all;
  }

  /** Returns the indexes, or else the views. */
  private Map<String, Definition> read(StoreVersion image, boolean indexes) {
    Map<String, Definition> found = read(image);
    found.values().removeIf(definition -> definition.isIndex() != indexes);
    return found;
  }

  private static void check(
      String name, Statement statement, StoreVersion image, QueryBudget limits) {
    if (statement instanceof CreateIndex index) {
      bind(index, image);
    } else {
      Plan plan = bind((CreateView) statement, image, limits);
      schemaOf(name, plan);
      Views.check(plan);
    }
  }

  private static Plan bind(Definition view, StoreVersion image) {
    return bind((CreateView) view.statement().get(), image, QueryBudget.none());
  }

  private static Plan bind(CreateView create, StoreVersion image, QueryBudget limits) {
    if (!Support.only(
            create, "View", "Select", "Materialized", "IfNotExists", "IfNotExistsAfterViewName")
        .isMaterialized()) {
      throw Support.refusal("A view that is not MATERIALIZED", create);
    }
    return SelectBinder.bind(
        create.getSelect(), name -> table(name, image), new Parameters(List.of()), limits);
  }

  private static Indexes.Definition bind(CreateIndex create, StoreVersion image) {
    // Whether NULLs are distinct says nothing of an index that is not unique.
    Support.only(
        create, "Index", "Table", "UsingIfNotExists", "IndexTypeBeforeOn", "NullsDistinct");
    String using =
        Objects.requireNonNullElse(create.getIndex().getUsing(), "ordered")
            .toLowerCase(Locale.ROOT);
    Scope scope = new Scope();
    scope.add("", table(Names.of(create.getTable()), image));
    List<Integer> columns =
        create.getIndex().getColumns().stream()
            .map(
                column ->
                    scope
                        .column(
                            null,
                            Parser.unquoted(column.toString().replaceFirst("(?i) (asc|desc)$", "")))
                        .column())
            .toList();
    boolean inverted = using.matches("inverted|bitmap");
    if (create.getIndex().getType() != null) {
      throw Support.refusal(create.getIndex().getType().toUpperCase(Locale.ROOT), create);
    } else if (inverted ? columns.size() > 1 : !using.matches("ordered|btree")) {
      throw new IllegalArgumentException(
          "An index is USING ordered, on any columns, or USING inverted, on one");
    }
    return new Indexes.Definition(nameOf(create), scope.tables.get(0).id, columns, inverted);
  }

  private static String nameOf(CreateIndex create) {
    if (create.getIndex().getName() == null) {
      throw new IllegalArgumentException("An index needs a name");
    } else if (create.getIndex().getName().matches("(?s).*[.@].*")) {
      throw Support.refusal("A qualified name for an index", create);
    }
    return Parser.unquoted(create.getIndex().getName());
  }
}
