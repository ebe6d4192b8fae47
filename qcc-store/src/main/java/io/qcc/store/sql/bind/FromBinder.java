package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.Relation;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.TableExpression;
import io.qcc.store.sql.syntax.TableName;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;

/** Binds a FROM. A block has only inner and left joins, so the others are written with those. */
final class FromBinder {
  private static final int MAX_TABLES = 64;

  private final Environment environment;
  private final JoinedTables joined = new JoinedTables();

  /** The first source after the last comma. */
  private int afterComma;

  private FromBinder(Environment environment) {
    this.environment = environment;
  }

  static JoinedTables bind(List<Select.FromItem> items, Environment environment) {
    FromBinder binder = new FromBinder(environment);
    int start = 0;
    for (int end = 1; end <= items.size(); end++) {
      if (end == items.size() || items.get(end).joinType() == Select.JoinType.COMMA) {
        binder.addBetweenCommas(items.subList(start, end));
        start = end;
      }
    }
    return binder.joined;
  }

  /**
   * A comma binds more loosely than JOIN. That changes nothing for inner and left joins, whose
   * conditions may therefore name the tables before the comma too.
   */
  private void addBetweenCommas(List<Select.FromItem> items) {
    afterComma = joined.sources.size();
    if (joined.sources.isEmpty() || items.stream().noneMatch(FromBinder::dependsOnAllBefore)) {
      items.forEach(item -> join(item, tableOf(item.source())));
      return;
    }
    List<Select.FromItem> own = new ArrayList<>(items);
    own.set(0, Select.FromItem.first(items.get(0).source()));
    join(items.get(0), bind(own, environment));
  }

  private static boolean dependsOnAllBefore(Select.FromItem item) {
    return item.natural()
        || item.joinType() == Select.JoinType.RIGHT
        || item.joinType() == Select.JoinType.FULL;
  }

  private JoinedTables tableOf(TableExpression table) {
    if (table instanceof TableName name) {
      return counted(name.visibleName(), environment.relation(name.name()));
    } else if (table instanceof TableExpression.Joined join) {
      return bind(join.items(), environment);
    } else if (table instanceof TableExpression.Aliased aliased) {
      JoinedTables inner = tableOf(aliased.table());
      inner.scope.rename(aliased.alias(), aliased.columns());
      return inner;
    } else if (table instanceof TableExpression.Nested nested) {
      return counted(
          "", new Relation.Derived(SelectBinder.bindNested(nested.query(), environment)));
    } else if (table instanceof TableExpression.Values values) {
      return counted("", RowSets.values(values, environment));
    }
    return counted("", RowSets.operation((TableExpression.SetOperation) table, environment));
  }

  private JoinedTables counted(String name, Relation relation) {
    environment.size().count(relation.columns().size());
    return JoinedTables.of(name, relation);
  }

  private void join(Select.FromItem item, JoinedTables right) {
    if (joined.scope.tableCount() + right.scope.tableCount() > MAX_TABLES) {
      throw Refusal.LIMIT_EXCEEDED.of("A query may join at most " + MAX_TABLES + " tables");
    }
    Select.JoinType type = item.joinType();
    arrange(type, right);
    // These are looked up first, while the new table cannot make their names ambiguous.
    List<Shared> shared =
        item.natural()
            ? namesakes(right.scope)
            : item.using().stream().map(name -> shared(name, right.scope)).toList();
    joined.scope.addAll(right.scope);
    List<Expr> conditions =
        new ArrayList<>(new ExpressionBinder(environment, joined.scope).bindConditions(item.on()));
    for (Shared pair : shared) {
      conditions.add(Typing.compare(Operator.EQUAL, pair.left().value(), pair.right().value()));
      joined.scope.merge(pair.left(), pair.right(), pair.valueIn(type));
    }
    switch (type) {
      case COMMA, INNER -> joined.filters.addAll(conditions);
      case LEFT, RIGHT -> joined.leftJoinLastOn(conditions);
      case FULL ->
          joined.replaceBy(
              new Relation.FullJoin(
                  joined.sources.get(0).relation(), joined.sources.get(1).relation(), conditions));
    }
  }

  /** Puts the sources of both sides in one list, where a side that may be missing is one source. */
  private void arrange(Select.JoinType type, JoinedTables right) {
    if (type == Select.JoinType.LEFT || type == Select.JoinType.FULL) {
      right.collapse(environment.size());
    }
    if (type == Select.JoinType.RIGHT || type == Select.JoinType.FULL) {
      joined.collapse(environment.size());
    }
    if (type == Select.JoinType.RIGHT) {
      joined.shift(right.sources.size());
      joined.sources.addAll(0, right.sources);
    } else {
      right.shift(joined.sources.size());
      joined.sources.addAll(right.sources);
    }
    joined.filters.addAll(right.filters);
  }

  private List<Shared> namesakes(Scope right) {
    return joined.scope.named(null).stream()
        .map(Scope.Column::name)
        .filter(name -> !right.matches(null, name).isEmpty())
        .map(name -> new Shared(joined.scope.named(null, name), right.named(null, name)))
        .toList();
  }

  /**
   * A table before a name in USING adds nothing, as long as it is one of the two that are joined.
   */
  private Shared shared(Expression.ColumnName using, Scope right) {
    Shared pair = new Shared(nearest(using.name()), right.named(null, using.name()));
    String table = using.table();
    if (table != null
        && !table.equalsIgnoreCase(pair.left().table())
        && !table.equalsIgnoreCase(pair.right().table())) {
      throw Refusal.NOT_SUPPORTED.of(
          "A qualified name in USING, of another table, is not supported: "
              + table
              + "."
              + using.name());
    }
    return pair;
  }

  /** USING looks before the last comma only if no table after it has the column. */
  private Scope.Column nearest(String name) {
    List<Scope.Column> near =
        joined.scope.matches(null, name).stream()
            .filter(column -> column.value().sources().length() > afterComma)
            .toList();
    return afterComma > 0 && near.size() == 1 ? near.get(0) : joined.scope.named(null, name);
  }

  /** Two columns that USING or NATURAL makes one of. */
  private record Shared(Scope.Column left, Scope.Column right) {
    Expr valueIn(Select.JoinType type) {
      return switch (type) {
        case COMMA, INNER, LEFT -> left.value();
        case RIGHT -> right.value();
        case FULL -> Typing.coalesce(List.of(left.value(), right.value()));
      };
    }
  }
}
