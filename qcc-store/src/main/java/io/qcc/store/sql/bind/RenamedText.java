package io.qcc.store.sql.bind;

import static io.qcc.store.sql.bind.TextEdits.quoted;

import io.qcc.store.schema.Schema;
import io.qcc.store.sql.parse.Parser;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Mention;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.TableName;
import io.qcc.store.table.NameMap;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites the stored SQL of a CHECK, an index or a materialized view for a rename. It replaces
 * only the names that the parser has found, so strings, comments and functions stay as they were
 * written.
 *
 * <p>In a view, what a name means can depend on the other names. This takes the usual meaning, and
 * {@link Dependents} then proves that the view computes what it did.
 */
final class RenamedText {
  private final TextEdits edits;
  private final List<Mention> mentions;

  private RenamedText(String sql, List<Mention> mentions) {
    this.edits = new TextEdits(sql);
    this.mentions = mentions;
  }

  static RenamedText ofCondition(String sql) {
    return new RenamedText(sql, Parser.mentionsInExpression(sql));
  }

  static RenamedText ofDefinition(String sql) {
    return new RenamedText(sql, Parser.mentionsInStatement(sql));
  }

  boolean mentionsColumn(String column) {
    return !named(Mention.Kind.COLUMN, column).isEmpty();
  }

  /** Renames a table or a column where only one table is in scope, as in an index or a CHECK. */
  String with(Mention.Kind kind, String from, String to) {
    named(kind, from).forEach(mention -> edits.replace(mention, quoted(to)));
    return edits.result();
  }

  /** The old name becomes the table's alias, so that qualified columns need no change. */
  String withTableInView(Select query, String from, String to) {
    Iterator<TableName> uses = usesOf(query, from).iterator();
    for (Mention mention : named(Mention.Kind.TABLE, from)) {
      boolean hasAlias = !uses.hasNext() || uses.next().alias() != null;
      edits.replace(mention, quoted(to) + (hasAlias ? "" : " AS " + quoted(mention.name())));
    }
    return edits.result();
  }

  /**
   * The view's own columns keep their names, as in PostgreSQL, so its readers need no change.
   *
   * @param namesake what the view calls another table that has a column of the new name, or null
   */
  String withColumnInView(
      Select query, Schema view, String table, String from, String to, @Nullable String namesake) {
    Set<String> aliases =
        NameMap.setOf(usesOf(query, table).stream().map(TableName::visibleName).toList());
    Set<Integer> outputKeys = sortKeysOnOutputs(query, view);
    for (Mention mention : mentions) {
      String qualifier = mention.qualifier();
      boolean isBare = qualifier == null && !outputKeys.contains(mention.start());
      // Bare names are qualified, since two tables may now have a column of the new name.
      if (mention.is(Mention.Kind.COLUMN, from)
          && (qualifier == null ? isBare : aliases.contains(qualifier))) {
        String owner = qualifier == null ? aliases.iterator().next() : qualifier;
        edits.replace(mention, quoted(owner) + "." + quoted(to));
      } else if (mention.is(Mention.Kind.COLUMN, to) && isBare && namesake != null) {
        edits.replace(mention, quoted(namesake) + "." + quoted(to));
      }
    }
    keepNamesOfOutputs(view, from, to);
    return edits.result();
  }

  /** Gives its old name to each item of the select list that has changed, and has no alias. */
  private void keepNamesOfOutputs(Schema view, String from, String to) {
    Set<String> names = view.columns().stream().map(Schema.Field::name).collect(Collectors.toSet());
    for (Mention output : mentions) {
      Integer changed = edits.firstFrom(output.start());
      if (output.kind() == Mention.Kind.UNNAMED_OUTPUT
          && changed != null
          && changed < output.end()) {
        // An item that is only a column is named as its table spells that, and not by its text.
        boolean isRenamed =
            named(Mention.Kind.COLUMN, from).stream().anyMatch(each -> each.start() == changed);
        int bare = view.indexOf(isRenamed ? from : to);
        String name =
            names.contains(output.name()) || bare < 0
                ? output.name()
                : view.columns().get(bare).name();
        edits.replace(output.end(), output.end(), " AS " + quoted(name));
      }
    }
  }

  /** Returns where ORDER BY has a bare name that means a column of the result. */
  private static Set<Integer> sortKeysOnOutputs(Select query, Schema view) {
    return query.orderBy().stream()
        .map(Select.SortKey::expression)
        .filter(key -> key instanceof Expression.ColumnName name && view.indexOf(name.name()) >= 0)
        .map(Expression::offset)
        .collect(Collectors.toSet());
  }

  private static List<TableName> usesOf(Select query, String table) {
    return query.from().stream()
        .map(Select.FromItem::table)
        .filter(each -> each.name().equalsIgnoreCase(table))
        .toList();
  }

  private List<Mention> named(Mention.Kind kind, String name) {
    return mentions.stream().filter(mention -> mention.is(kind, name)).toList();
  }
}
