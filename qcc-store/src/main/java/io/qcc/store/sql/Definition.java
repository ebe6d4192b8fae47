package io.qcc.store.sql;

import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import net.sf.jsqlparser.statement.Statement;
import net.sf.jsqlparser.statement.create.index.CreateIndex;
import net.sf.jsqlparser.statement.create.view.CreateView;

/**
 * An index or a materialized view, as read from the catalog. An earlier release may have stored a
 * statement that is now refused, so its kind and its tables are found without judging it.
 *
 * @param tables those that it is on, or none if it does not even parse
 * @param statement gives the tree, or throws the reason why it is refused
 */
record Definition(boolean isIndex, Set<String> tables, Supplier<Statement> statement) {
  private static final Pattern INDEX =
      Pattern.compile("(?is)(?>.*?\\b(?=index\\b|view\\b))index.*");

  static Definition read(String text, Parser parser) {
    try {
      Parser.Parsed parsed = parser.parseStored(text);
      return new Definition(
          parsed.statement() instanceof CreateIndex,
          tablesOf(parsed.statement()),
          parsed::accepted);
    } catch (IllegalArgumentException unreadable) {
      return new Definition(
          INDEX.matcher(text).matches(),
          Set.of(),
          () -> {
            throw unreadable;
          });
    }
  }

  static Set<String> tablesOf(Statement statement) {
    return statement instanceof CreateIndex index
        ? Set.of(Parser.unquoted(index.getTable().getName()))
        : Definitions.tablesIn(((CreateView) statement).getSelect());
  }

  boolean isOn(String table) {
    return tables.stream().anyMatch(table::equalsIgnoreCase);
  }
}
