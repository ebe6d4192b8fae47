package io.qcc.store.sql;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.Reshaping;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.query.Context;
import io.qcc.store.query.Execution;
import io.qcc.store.query.Explanation;
import io.qcc.store.query.Indexes;
import io.qcc.store.query.Plan;
import io.qcc.store.query.Views;
import io.qcc.store.schema.Schema;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.table.TableVersion;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import net.sf.jsqlparser.statement.DescribeStatement;
import net.sf.jsqlparser.statement.ExplainStatement;
import net.sf.jsqlparser.statement.ShowColumnsStatement;
import net.sf.jsqlparser.statement.Statement;
import net.sf.jsqlparser.statement.create.index.CreateIndex;
import net.sf.jsqlparser.statement.create.table.CreateTable;
import net.sf.jsqlparser.statement.create.view.CreateView;
import net.sf.jsqlparser.statement.delete.Delete;
import net.sf.jsqlparser.statement.drop.Drop;
import net.sf.jsqlparser.statement.insert.Insert;
import net.sf.jsqlparser.statement.select.Select;
import net.sf.jsqlparser.statement.show.ShowTablesStatement;
import net.sf.jsqlparser.statement.update.Update;
import org.jspecify.annotations.Nullable;

/** A store's SQL. Thread-safe. */
public final class Sql {
  private static final Set<String> CHANGES = Set.of("insert", "update", "delete", "create", "drop");

  private static volatile boolean parserLoaded;

  final Parser parser = new Parser();
  final Definitions definitions = new Definitions(this);
  private final Database database;
  private final Indexes indexes;
  private final Views views;

  public Sql(Database database) {
    this.database = database;
    Predicate<String> isLive = name -> database.catalog().definitions.containsKey(name);
    this.indexes = new Indexes(definitions::indexes, isLive);
    this.views = new Views(definitions::viewsOn, isLive);
  }

  /** The parser's first use takes a fifth of a second, which no query's time-out should count. */
  public static void loadParser() {
    if (!parserLoaded) {
      StackGuard.run(() -> new Parser().parseStored("select a, count(*) from t where a = 1"));
      parserLoaded = true;
    }
  }

  /**
   * Whether a statement is for {@link #query}. It goes by the first word, since parsing must wait
   * for the statement's limits.
   */
  public boolean isQuery(String text) {
    return !CHANGES.contains(Lexis.firstWord(text));
  }

  /** Returns the tables whose rows a query reads, by name or through a view. */
  public Set<String> tablesReadBy(String text, QueryBudget limits) {
    return StackGuard.get(
        () ->
            parser.parse(text, limits).statement() instanceof Select select
                ? definitions.tablesBehind(Definitions.tablesIn(select), database.catalog())
                : Set.of());
  }

  public Answer query(
      String text, List<@Nullable Object> values, PinnedSnapshot cut, QueryBudget limits) {
    return StackGuard.get(() -> answer(text, values, context(cut, limits)));
  }

  private Answer answer(String text, List<@Nullable Object> values, Context context) {
    Statement statement = parser.parse(text, context.limits()).statement();
    if (statement instanceof Select select) {
      Plan plan = bind(select, new Parameters(values), context);
      return new Answer(plan.fields(), StackGuard.rows(Execution.run(plan, context)));
    } else if (statement instanceof ExplainStatement explain
        && Support.only(explain, "Statement", "Keyword").getStatement() instanceof Select select) {
      if (!explain.getKeyword().equalsIgnoreCase("explain")) {
        throw Support.refusal(explain.getKeyword().toUpperCase(Locale.ROOT), explain);
      }
      return Answer.ofText(
          Explanation.of(bind(select, new Parameters(values), context), context).stream()
              .map(line -> new Object[] {line}),
          "plan");
    } else if (statement instanceof ShowTablesStatement) {
      Support.only(statement);
      return definitions.list(context.cut().image);
    } else if (statement instanceof DescribeStatement describe) {
      return describe(tableOf(Names.of(describe.getTable()), context).layout.schema);
    } else if (statement instanceof ShowColumnsStatement show) {
      return describe(tableOf(Parser.unquoted(show.getTableName()), context).layout.schema);
    } else if (!isQuery(text)) {
      throw new IllegalArgumentException(
          "A snapshot cannot be changed: run the statement on the store");
    }
    throw Lexis.firstWord(text).equals("with")
        ? Support.refusal("WITH", statement)
        : Support.refusal(statement);
  }

  /** Runs a statement that is no query, as one transaction. */
  public Answer change(String text, List<@Nullable Object> values, QueryBudget limits) {
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    Parser.Parsed parsed = StackGuard.get(() -> parser.parse(text, limits));
    Statement statement = parsed.statement();
    Reshaping reshaping = new Reshaping(database, limits::check);
    Changes changes = new Changes(this, reshaping, new Parameters(values), limits);
    if (statement instanceof Insert insert) {
      return Answer.count(changes.insert(insert));
    } else if (statement instanceof Update update) {
      return Answer.count(changes.update(update));
    } else if (statement instanceof Delete delete) {
      return Answer.count(changes.delete(delete));
    }
    if (!values.isEmpty()) {
      throw new IllegalArgumentException("CREATE and DROP take no parameters");
    }
    if (statement instanceof CreateTable create) {
      TableBinder table = StackGuard.get(() -> new TableBinder(create, parsed.unenforced()));
      reshaping.create(
          table.schema, create.isIfNotExists(), edit -> table.checkTargets(edit.cut.image));
    } else if (statement instanceof Drop drop) {
      definitions.drop(drop, reshaping);
    } else if (statement instanceof CreateIndex || statement instanceof CreateView) {
      definitions.create(statement, text, reshaping, limits);
    } else {
      throw Support.refusal(statement);
    }
    return Answer.none();
  }

  /** Drops a table with its indexes and views. */
  public void dropTable(String name, boolean mayBeMissing, Reshaping reshaping) {
    reshaping.drop(
        name, mayBeMissing, image -> StackGuard.get(() -> definitions.dependentOn(name, image)));
    forget();
  }

  /** Lets go of what has been built for indexes and views that are dropped. */
  void forget() {
    indexes.prune();
    views.prune();
  }

  /** Throws if a new column would change what a name in a view means. */
  public void requireSameViews(StoreVersion before, StoreVersion after) {
    StackGuard.run(() -> definitions.requireSameViews(before, after));
  }

  Context context(PinnedSnapshot cut, QueryBudget limits) {
    return new Context(cut, limits, indexes, views);
  }

  Plan bind(Select select, Parameters parameters, Context context) {
    Plan plan =
        SelectBinder.bind(select, name -> tableOf(name, context), parameters, context.limits());
    parameters.requireAllUsed();
    return plan;
  }

  private TableVersion tableOf(String name, Context context) {
    StoreVersion image = context.cut().image;
    Plan view = image.tables().containsKey(name) ? null : definitions.view(name, image);
    return view == null
        ? Definitions.table(name, image)
        : ViewTable.compute(Definitions.schemaOf(name, view), view, context);
  }

  private static Answer describe(Schema schema) {
    return Answer.ofText(
        schema.columns().stream()
            .map(
                column ->
                    new Object[] {
                      column.name(),
                      column.type().toString(),
                      schema.key().contains(column.name()) ? "key" : null
                    }),
        "name",
        "type",
        "key");
  }
}
