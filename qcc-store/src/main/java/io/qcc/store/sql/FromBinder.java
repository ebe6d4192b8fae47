package io.qcc.store.sql;

import io.qcc.store.query.Expr;
import io.qcc.store.query.From;
import io.qcc.store.query.Op;
import io.qcc.store.table.TableImage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.schema.Column;
import net.sf.jsqlparser.schema.Table;
import net.sf.jsqlparser.statement.select.FromItem;
import net.sf.jsqlparser.statement.select.Join;
import org.jspecify.annotations.Nullable;

/** Resolves FROM and WHERE. */
final class FromBinder {
  private static final int MAX_TABLES = 16;

  private final Binder binder;
  private final Function<String, TableImage> tables;
  private final Map<Integer, List<Expr>> leftJoins = new HashMap<>();
  private final List<Expr> filters = new ArrayList<>();

  FromBinder(Binder binder, Function<String, TableImage> tables) {
    this.binder = binder;
    this.tables = tables;
  }

  int add(FromItem item) {
    if (!(item instanceof Table table)) {
      throw Support.refusal(item);
    } else if (binder.scope.tables.size() == MAX_TABLES) {
      throw new IllegalArgumentException("A query may join at most " + MAX_TABLES + " tables");
    }
    return binder.scope.add(Names.aliasOf(table), tables.apply(Names.of(table)));
  }

  void add(Join join) {
    Support.only(
        join,
        "FromItem",
        "RightItem",
        "Simple",
        "Inner",
        "InnerJoin",
        "Left",
        "Outer",
        "Cross",
        "OnExpression",
        "OnExpressions",
        "UsingColumns");
    if (join.isOuter() && !join.isLeft()) {
      throw Support.refusal("OUTER", join);
    } else if (!join.isSimple()
        && !join.isCross()
        && join.getOnExpressions().isEmpty()
        && join.getUsingColumns().isEmpty()) {
      throw Support.refusal("JOIN without ON or USING", join);
    } else if (join.getOnExpressions().size() > 1) {
      throw Support.refusal("A second ON", join);
    }
    List<Expr.Col> shared = join.getUsingColumns().stream().map(this::shared).toList();
    int source = add(join.getFromItem());
    List<Expr> conditions =
        join.isLeft() ? leftJoins.computeIfAbsent(source, left -> new ArrayList<>()) : filters;
    join.getOnExpressions().forEach(on -> conditions.addAll(binder.conditions(on)));
    for (Expr.Col earlier : shared) {
      Expr.Col own =
          binder.scope.column(binder.scope.aliases.get(source), binder.scope.nameOf(earlier));
      conditions.add(Typing.compare(Op.EQUAL, earlier, own));
      binder.scope.hidden.add(own);
    }
  }

  From where(@Nullable Expression where) {
    filters.addAll(binder.conditions(where));
    return new JoinOrder(binder.scope.tables, leftJoins, filters).best();
  }

  private Expr.Col shared(Column column) {
    if (column.getTable() != null) {
      throw Support.refusal("A qualified name in USING", column);
    }
    return binder.scope.column(null, Names.of(column));
  }
}
