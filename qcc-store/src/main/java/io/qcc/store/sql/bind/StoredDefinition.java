package io.qcc.store.sql.bind;

import io.qcc.store.core.Catalog;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.Relation;
import io.qcc.store.sql.parse.Parser;
import io.qcc.store.sql.syntax.DefinitionOutline;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.NameMap;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An index or a view as the catalog keeps it, which is the statement that made it. It lasts through
 * all versions of the catalog that have it, so it is parsed only once. Thread-safe.
 *
 * <p>An earlier release may have stored a statement that is now refused. That one serves no query,
 * but it is listed, can be dropped, and goes with its table.
 */
public final class StoredDefinition {
  public final String name;
  public final String sql;

  private final DefinitionOutline outline;

  /** Threads may race to set it, and then parse the same. */
  private volatile @Nullable Statement statement;

  StoredDefinition(String name, String sql) {
    this.name = name;
    this.sql = sql;
    this.outline = Parser.outline(sql);
  }

  public boolean isIndex() {
    return kind() == Statement.ObjectKind.INDEX;
  }

  /** Returns its kind, as SHOW TABLES gives it. */
  public String kindName() {
    return kind().name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  boolean isPlainView() {
    return kind() == Statement.ObjectKind.VIEW;
  }

  Statement.ObjectKind kind() {
    return outline.kind();
  }

  Set<String> tables() {
    return NameMap.setOf(outline.tables());
  }

  /** Returns the index, or throws the reason why it is refused. */
  IndexDefinition bindIndex(Catalog catalog) {
    return SchemaBinder.bindIndex(name, statementAs(Statement.CreateIndex.class), catalog);
  }

  /** Returns a materialized view, or throws the reason why it is refused. */
  Relation.View bindView(BindContext context) {
    return SchemaBinder.bindView(
        name, statementAs(Statement.CreateView.class), context.forDefinition(sql));
  }

  /**
   * Returns a materialized view's query as it was written, or throws the reason why it is refused.
   */
  Select query() {
    return statementAs(Statement.CreateView.class).query();
  }

  /** Returns a plain view as it was written, or throws the reason why it is refused. */
  Statement.CreatePlainView plainView() {
    return statementAs(Statement.CreatePlainView.class);
  }

  /** Returns a plain view, or throws the reason why it is refused. */
  PlainView bindPlainView(BindContext context) {
    return PlainView.bind(name, plainView(), context.forDefinition(sql));
  }

  private <S extends Statement> S statementAs(Class<S> kind) {
    Statement parsed = statement;
    if (parsed == null) {
      parsed = Parser.parseStored(sql).statement();
      statement = parsed;
    }
    if (!kind.isInstance(parsed)) {
      throw Refusal.INVALID_DEFINITION.of("The statement makes something else");
    }
    return kind.cast(parsed);
  }
}
