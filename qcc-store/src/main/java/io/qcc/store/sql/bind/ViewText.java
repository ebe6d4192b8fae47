package io.qcc.store.sql.bind;

import static io.qcc.store.sql.bind.TextEdits.quoted;
import static java.util.stream.Collectors.joining;

import io.qcc.store.schema.Schema;
import io.qcc.store.sql.parse.Parser;
import io.qcc.store.sql.syntax.Mention;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites a plain view's SQL for one change of a table or a view that it reads. {@link
 * DependentViews} then proves that it computes what it did.
 *
 * <p>What a column's name means depends on all the blocks around it, so those names are left alone.
 * The table is <i>wrapped</i> instead, in a query that shows its columns as the view knows them.
 * After {@code a} has become {@code b}, {@code FROM t} reads:
 *
 * <pre>{@code
 * FROM (SELECT "as it was"."b" AS "a" FROM "t" AS "as it was") AS "t"
 * }</pre>
 *
 * A later change edits that wrapper, so wrappers do not pile up.
 */
final class ViewText {
  private static final String WRAPPED = "as it was";

  private final List<Mention> mentions;
  private final TextEdits edits;
  private final String table;

  /** The view's columns are listed by name, since one may be named by a text that changes. */
  ViewText(StoredDefinition view, List<Schema.Field> columns, String table) {
    int queryStart = view.plainView().queryOffset();
    this.table = table;
    this.mentions =
        Parser.mentionsInStatement(view.sql).stream()
            .filter(mention -> mention.start() >= queryStart)
            .toList();
    this.edits = new TextEdits(view.sql);
    String names = columns.stream().map(column -> quoted(column.name())).collect(joining(", "));
    edits.replace(0, queryStart, "CREATE VIEW " + quoted(view.name) + " (" + names + ") AS ");
  }

  /** The old name becomes the table's alias, so that qualified columns need no change. */
  String withTableRenamed(String to) {
    forEachUse(use -> replaceTable(use, quoted(to)));
    return edits.result();
  }

  /** Shows only the columns that the table had, whatever it has gained. */
  String withOnly(List<Schema.Field> old) {
    return withColumnRenamed(old, "", "");
  }

  String withColumnRenamed(List<Schema.Field> old, String from, String to) {
    String wrapper =
        old.stream()
            .map(Schema.Field::name)
            .map(name -> wrapped(name.equals(from) ? to : name) + " AS " + quoted(name))
            .collect(
                Collectors.joining(
                    ", ", "(SELECT ", " FROM " + quoted(table) + " AS " + quoted(WRAPPED) + ")"));
    forEachUse(
        use -> {
          if (WRAPPED.equals(aliasOf(use))) {
            replaceInWrapper(use, from, wrapped(to));
          } else {
            replaceTable(use, wrapper);
          }
        });
    return edits.result();
  }

  /** A wrapper names every column, even those that the view makes no use of. */
  String withoutColumn(String column) {
    forEachUse(use -> replaceInWrapper(use, column, "NULL"));
    return edits.result();
  }

  /** Gives the index of each mention of the table. */
  private void forEachUse(IntConsumer action) {
    IntStream.range(0, mentions.size())
        .filter(index -> mentions.get(index).is(Mention.Kind.TABLE, table))
        .forEach(action);
  }

  private @Nullable String aliasOf(int use) {
    Mention next = mentions.get(Math.min(use + 1, mentions.size() - 1));
    return next.kind() == Mention.Kind.TABLE_ALIAS ? next.name() : null;
  }

  private void replaceTable(int use, String text) {
    Mention mention = mentions.get(use);
    edits.replace(mention, aliasOf(use) == null ? text + " AS " + quoted(mention.name()) : text);
  }

  private void replaceInWrapper(int use, String column, String text) {
    for (int i = use - 1; i >= 0 && WRAPPED.equals(mentions.get(i).qualifier()); i--) {
      if (mentions.get(i).is(Mention.Kind.COLUMN, column)) {
        edits.replace(mentions.get(i), text);
      }
    }
  }

  private static String wrapped(String column) {
    return quoted(WRAPPED) + "." + quoted(column);
  }
}
