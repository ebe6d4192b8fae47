package io.qcc.store.sql;

import io.qcc.store.core.Cut;
import io.qcc.store.core.Database;
import io.qcc.store.core.Reshaping;
import io.qcc.store.query.Context;
import io.qcc.store.query.Execution;
import io.qcc.store.query.Explanation;
import io.qcc.store.query.Indexes;
import io.qcc.store.query.Limits;
import io.qcc.store.query.Plan;
import io.qcc.store.query.Views;
import io.qcc.store.schema.Schema;
import io.qcc.store.table.Image;
import io.qcc.store.table.TableImage;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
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

  /** Whether a statement only reads, and so is for {@link #query}. */
  public boolean isQuery(String text) {
    Statement statement = parser.parse(text);
    return Stream.of(
            Insert.class,
            Update.class,
            Delete.class,
            CreateTable.class,
            CreateIndex.class,
            CreateView.class,
            Drop.class)
        .noneMatch(kind -> kind.isInstance(statement));
  }

  public Answer query(String text, List<@Nullable Object> values, Cut cut, Limits limits) {
    Statement statement = parser.parse(text);
    Context context = context(cut, limits);
    if (statement instanceof Select select) {
      Plan plan = bind(select, new Parameters(values), context);
      return new Answer(plan.fields(), Execution.run(plan, context));
    } else if (statement instanceof ExplainStatement explain
        && Support.only(explain, "Statement", "Keyword").getStatement() instanceof Select select) {
      return Answer.ofText(
          Explanation.of(bind(select, new Parameters(values), context), context).stream()
              .map(line -> new Object[] {line}),
          "plan");
    } else if (statement instanceof ShowTablesStatement) {
      Support.only(statement);
      return definitions.list(cut.image);
    } else if (statement instanceof DescribeStatement describe) {
      return describe(tableOf(FromBinder.nameOf(describe.getTable()), context).layout.schema);
    } else if (statement instanceof ShowColumnsStatement show) {
      return describe(tableOf(Parser.unquoted(show.getTableName()), context).layout.schema);
    } else if (!isQuery(text)) {
      throw new IllegalArgumentException(
          "A snapshot cannot be changed: run the statement on the store");
    }
    throw Support.refusal(statement);
  }

  /** Runs a statement that is no query, as one transaction. */
  public Answer change(String text, List<@Nullable Object> values, Limits limits) {
    Statement statement = parser.parse(text);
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
      TableBinder table = new TableBinder(create);
      reshaping.create(
          table.schema, create.isIfNotExists(), edit -> table.checkTargets(edit.cut.image));
    } else if (statement instanceof Drop drop) {
      definitions.drop(drop, reshaping);
    } else {
      definitions.create(statement, text, reshaping);
    }
    return Answer.none();
  }

  /** Drops a table with its indexes and views. */
  public void dropTable(String name, boolean mayBeMissing, Reshaping reshaping) {
    reshaping.drop(name, mayBeMissing, image -> definitions.dependentOn(name, image));
    forget();
  }

  /** Lets go of what has been built for indexes and views that are dropped. */
  void forget() {
    indexes.prune();
    views.prune();
  }

  /** Throws if a new column would change what a name in a view means. */
  public void requireSameViews(Image before, Image after) {
    definitions.requireSameViews(before, after);
  }

  Context context(Cut cut, Limits limits) {
    return new Context(cut, limits, indexes, views);
  }

  Plan bind(Select select, Parameters parameters, Context context) {
    Plan plan = SelectBinder.bind(select, name -> tableOf(name, context), parameters);
    parameters.requireAllUsed();
    return plan;
  }

  private TableImage tableOf(String name, Context context) {
    Image image = context.cut().image;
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
