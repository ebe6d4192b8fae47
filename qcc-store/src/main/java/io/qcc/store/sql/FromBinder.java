package io.qcc.store.sql;

import io.qcc.store.query.Expr;
import io.qcc.store.query.From;
import io.qcc.store.query.Op;
import io.qcc.store.table.TableVersion;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import net.sf.jsqlparser.expression.Alias;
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
  private final Function<String, TableVersion> tables;
  private final Map<Integer, List<Expr>> leftJoins = new HashMap<>();
  private final List<Expr> filters = new ArrayList<>();
  private @Nullable Alias lastAlias;

  FromBinder(Binder binder, Function<String, TableVersion> tables) {
    this.binder = binder;
    this.tables = tables;
  }

  int add(FromItem item) {
    if (!(item instanceof Table table)) {
      throw Support.refusal(item);
    } else if (binder.scope.tables.size() == MAX_TABLES) {
      throw new IllegalArgumentException("A query may join at most " + MAX_TABLES + " tables");
    }
    lastAlias = table.getAlias();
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
    // The parser takes a kind of join that it does not know for an alias of the table before it.
    if (!join.isSimple()
        && lastAlias != null
        && !lastAlias.isUseAs()
        && lastAlias.getName().matches("(?i)anti|semi|asof|positional|any")) {
      throw Support.refusal(lastAlias.getName().toUpperCase(Locale.ROOT) + " JOIN", join);
    } else if (join.isOuter() && !join.isLeft()) {
      throw Support.refusal("OUTER", join);
    } else if (!join.isSimple()
        && !join.isCross()
        && join.getOnExpressions().isEmpty()
        && join.getUsingColumns().isEmpty()) {
      throw Support.refusal("JOIN without ON or USING", join);
    } else if (join.getOnExpressions().size() > 1) {
      throw Support.refusal("A second ON", join);
    }
    List<Expr.Col> shared =
        join.getUsingColumns().stream().map(column -> shared(column, join)).toList();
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

  /** A table before the name says nothing, as long as it is one of the two that are joined. */
  private Expr.Col shared(Column column, Join join) {
    Expr.Col earlier = binder.scope.column(null, Names.of(column));
    String table = Names.qualifierOf(column);
    if (table != null
        && !table.equalsIgnoreCase(binder.scope.aliases.get(earlier.source()))
        && !(join.getFromItem() instanceof Table joined
            && table.equalsIgnoreCase(Names.aliasOf(joined)))) {
      throw Support.refusal("A qualified name in USING, of another table,", column);
    }
    return earlier;
  }
}
