package io.qcc.store.sql;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.query.Expr;
import io.qcc.store.query.From;
import io.qcc.store.query.Op;
import io.qcc.store.query.Plan;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.table.TableVersion;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.expression.DateUnitExpression;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.expression.LongValue;
import net.sf.jsqlparser.expression.SignedExpression;
import net.sf.jsqlparser.expression.operators.relational.ExpressionList;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.schema.Column;
import net.sf.jsqlparser.statement.select.AllColumns;
import net.sf.jsqlparser.statement.select.AllTableColumns;
import net.sf.jsqlparser.statement.select.GroupByElement;
import net.sf.jsqlparser.statement.select.Limit;
import net.sf.jsqlparser.statement.select.OrderByElement;
import net.sf.jsqlparser.statement.select.PlainSelect;
import net.sf.jsqlparser.statement.select.Select;
import net.sf.jsqlparser.statement.select.SelectItem;
import net.sf.jsqlparser.statement.select.SetOperationList;
import org.jspecify.annotations.Nullable;

/** Resolves one SELECT. */
final class SelectBinder {
  private static final int MAX_GROUPING_SETS = 1024;

  private final Binder binder;
  private final List<Expr> outputs = new ArrayList<>();
  private final List<Schema.Field> fields = new ArrayList<>();
  private final List<Expr> keys = new ArrayList<>();

  private SelectBinder(Parameters parameters, QueryBudget limits) {
    binder = new Binder(parameters, limits);
  }

  static Plan bind(
      Select select,
      Function<String, TableVersion> tables,
      Parameters parameters,
      QueryBudget limits) {
    if (select instanceof SetOperationList operations) {
      throw Support.refusal(operations.getOperations().get(0).toString(), select);
    } else if (!(select instanceof PlainSelect)) {
      throw Support.refusal(select);
    }
    Support.only(
        select,
        "SelectItems",
        "FromItem",
        "Joins",
        "Where",
        "GroupBy",
        "Having",
        "Distinct",
        "OrderByElements",
        "Limit",
        "Offset");
    Source.requireNothingDropped(select);
    return new SelectBinder(parameters, limits).bind((PlainSelect) select, tables);
  }

  private Plan bind(PlainSelect select, Function<String, TableVersion> tables) {
    FromBinder sources = new FromBinder(binder, tables);
    Optional.ofNullable(select.getFromItem()).ifPresent(sources::add);
    Stream.ofNullable(select.getJoins()).flatMap(List::stream).forEach(sources::add);
    select.getSelectItems().forEach(this::addOutput);
    From from = sources.where(select.getWhere());
    List<BitSet> sets = select.getGroupBy() == null ? null : groupingSets(select.getGroupBy());
    Expr having =
        select.getHaving() == null
            ? Expr.Const.TRUE
            : Typing.coerce(binder.bind(select.getHaving()), Type.BOOLEAN);
    List<Plan.Order> order =
        Stream.ofNullable(select.getOrderByElements())
            .flatMap(List::stream)
            .map(this::order)
            .toList();
    if (select.getDistinct() != null && outputs.size() > fields.size()) {
      throw new IllegalArgumentException("With DISTINCT, ORDER BY may use only what is selected");
    }
    Optional<Limit> limit =
        Optional.ofNullable(select.getLimit())
            .map(clause -> Support.only(clause, "RowCount", "Offset"));
    if (select.getOffset() != null && limit.map(Limit::getOffset).isPresent()) {
      throw Support.refusal("A second OFFSET", select);
    }
    Expression offset =
        select.getOffset() != null
            ? select.getOffset().getOffset()
            : limit.map(Limit::getOffset).orElse(null);
    Plan.Groups groups = group(sets, having, select.getHaving() != null);
    return new Plan(
        from,
        groups,
        outputs,
        fields,
        Optional.ofNullable(select.getDistinct()).map(Support::only).isPresent(),
        order,
        count(offset, 0),
        count(limit.map(Limit::getRowCount).orElse(null), Long.MAX_VALUE));
  }

  private void addOutput(SelectItem<?> item) {
    if (item.getExpression() instanceof AllColumns all) {
      if (item.getAlias() != null) {
        throw Support.refusal("An alias for *", item);
      }
      String table =
          Support.only(all, "Table") instanceof AllTableColumns of ? Names.of(of.getTable()) : null;
      binder.scope.columns(table).forEach(column -> addOutput(binder.scope.nameOf(column), column));
      if (binder.scope.tables.isEmpty()) {
        throw new IllegalArgumentException("SELECT * needs FROM");
      }
      return;
    }
    binder.lastOfItem = item.getAlias() == null ? lastOperand(item.getExpression()) : null;
    Expr expr = binder.bind(item.getExpression());
    String alias =
        item.getAlias() != null
            ? Names.of(item.getAlias())
            : OperatorBinder.aliasIn(binder.lastOfItem);
    if (alias != null) {
      addOutput(alias, expr);
      binder.aliases.putIfAbsent(alias, expr);
    } else {
      addOutput(
          expr instanceof Expr.Col column ? binder.scope.nameOf(column) : Source.nameOf(item),
          expr);
    }
  }

  private static Expression lastOperand(Expression node) {
    Expression last = node;
    while (last instanceof BinaryExpression binary) {
      last = binary.getRightExpression();
    }
    return last;
  }

  private void addOutput(String name, Expr expr) {
    if (fields.size() == Schema.MAX_COLUMNS) {
      throw new IllegalArgumentException(
          "A query may select at most " + Schema.MAX_COLUMNS + " columns");
    }
    outputs.add(expr);
    fields.add(new Schema.Field(name, expr.type()));
  }

  /** A whole number is a position in the select list. */
  private Expr key(Expression node) {
    if (bare(node) instanceof LongValue position) {
      if (position.getStringValue().length() > 9
          || position.getValue() < 1
          || position.getValue() > fields.size()) {
        throw new IllegalArgumentException(
            "There is no column " + position + " in the select list");
      }
      return outputs.get((int) position.getValue() - 1);
    } else if (bare(node) instanceof SignedExpression signed
        && bare(signed.getExpression()) instanceof LongValue) {
      throw Support.refusal("A sign before a position", node);
    }
    return binder.bind(node);
  }

  /** Parentheses change the meaning of neither a position nor an alias. */
  private static Expression bare(Expression node) {
    return node instanceof ParenthesedExpressionList<?> list && list.size() == 1
        ? bare(list.get(0))
        : node;
  }

  private Plan.Order order(OrderByElement element) {
    Expression node =
        bare(
            Support.only(element, "Expression", "Asc", "AscDescPresent", "NullOrdering")
                .getExpression());
    String name =
        node instanceof Column column && column.getTable() == null
            ? Names.of(column)
            : node instanceof DateUnitExpression ? node.toString() : "";
    Expr expr =
        IntStream.range(0, fields.size())
            .filter(i -> fields.get(i).name().equalsIgnoreCase(name))
            .mapToObj(outputs::get)
            .findFirst()
            .orElseGet(() -> key(node));
    if (!outputs.contains(expr)) {
      outputs.add(expr);
    }
    return new Plan.Order(
        outputs.indexOf(expr),
        !element.isAsc(),
        element.getNullOrdering() == OrderByElement.NullOrdering.NULLS_FIRST);
  }

  private List<BitSet> groupingSets(GroupByElement clause) {
    Support.only(
        clause,
        "GroupByExpressionList",
        "GroupByExpressions",
        "UsingBrackets",
        "GroupingSets",
        "MysqlWithRollup");
    List<Expression> items =
        Stream.ofNullable(clause.getGroupByExpressionList()).flatMap(List::stream).toList();
    List<BitSet> sets =
        clause.getGroupingSets().isEmpty()
            ? List.of(new BitSet())
            : clause.getGroupingSets().stream().map(this::keysOf).toList();
    if (clause.isMysqlWithRollup()) {
      if (clause.getGroupByExpressionList() instanceof ParenthesedExpressionList
          && items.size() > 1) {
        throw Support.refusal("WITH ROLLUP after a list in parentheses", clause);
      }
      return cross(sets, subsets(items, false));
    }
    for (Expression item : items) {
      if (item instanceof net.sf.jsqlparser.expression.Function call
          && call.getName().matches("(?i)rollup|cube")
          && call.getParameters() != null) {
        // The parser drops the call's own list where its one argument is a list.
        ExpressionList<?> args =
            Support.only(call, "Name", "MultipartName", "Parameters").getParameters();
        sets =
            cross(
                sets,
                subsets(
                    args instanceof ParenthesedExpressionList ? List.of(args) : args,
                    call.getName().equalsIgnoreCase("cube")));
      } else {
        sets = cross(sets, List.of(keysOf(item)));
      }
    }
    return sets;
  }

  /** All subsets for CUBE, and the prefixes for ROLLUP; the largest first. */
  private List<BitSet> subsets(List<? extends Expression> items, boolean all) {
    List<BitSet> sets = List.of(new BitSet());
    BitSet prefix = new BitSet();
    for (Expression item : items) {
      prefix.or(keysOf(item));
      sets =
          all
              ? cross(sets, List.of(keysOf(item), new BitSet()))
              : Stream.concat(Stream.of((BitSet) prefix.clone()), sets.stream()).toList();
    }
    return sets;
  }

  private static List<BitSet> cross(List<BitSet> some, List<BitSet> others) {
    if ((long) some.size() * others.size() > MAX_GROUPING_SETS) {
      throw new IllegalArgumentException(
          "A query may have at most " + MAX_GROUPING_SETS + " grouping sets");
    }
    List<BitSet> unions = new ArrayList<>();
    for (BitSet one : some) {
      for (BitSet other : others) {
        unions.add((BitSet) one.clone());
        unions.get(unions.size() - 1).or(other);
      }
    }
    return unions;
  }

  private BitSet keysOf(Expression item) {
    BitSet set = new BitSet();
    for (Expression node : item instanceof ExpressionList<?> list ? list : List.of(item)) {
      Expr key = key(node);
      if (key.parts().anyMatch(part -> part instanceof Expr.Agg || part.equals(Binder.GROUPING))) {
        throw new IllegalArgumentException(
            "An aggregate cannot stand in GROUP BY: " + Support.shown(node));
      } else if (!keys.contains(key)) {
        keys.add(key);
      }
      set.set(keys.indexOf(key));
    }
    return set;
  }

  /** If the query groups, it puts the outputs over the slots of the groups' rows. */
  private Plan.@Nullable Groups group(@Nullable List<BitSet> sets, Expr having, boolean hasHaving) {
    List<Expr> parts =
        Stream.concat(outputs.stream(), Stream.of(having)).flatMap(Expr::parts).toList();
    List<Expr.Agg> aggregates =
        parts.stream()
            .filter(Expr.Agg.class::isInstance)
            .map(Expr.Agg.class::cast)
            .distinct()
            .toList();
    if (sets == null && aggregates.isEmpty() && !hasHaving && !parts.contains(Binder.GROUPING)) {
      return null;
    }
    List<Expr> row = new ArrayList<>(keys);
    row.addAll(aggregates);
    keys.forEach(
        key -> row.add(new Expr.Call(Op.COALESCE, List.of(Binder.GROUPING, key), Type.INTEGER)));
    outputs.replaceAll(
        output ->
            keys.contains(output)
                ? new Expr.Slot(keys.indexOf(output), output.type())
                : over(row, output));
    return new Plan.Groups(
        keys, sets == null ? List.of(new BitSet()) : sets, aggregates, over(row, having));
  }

  private Expr over(List<Expr> row, Expr expr) {
    Expr rewritten = expr.over(row);
    if (!rewritten.columns().isEmpty() || rewritten.parts().anyMatch(Binder.GROUPING::equals)) {
      String what =
          rewritten.columns().stream()
              .findFirst()
              .map(column -> "The column " + binder.scope.nameOf(column))
              .orElse("GROUPING's argument");
      throw new IllegalArgumentException(what + " must be in GROUP BY, or inside an aggregate");
    }
    return rewritten;
  }

  private long count(@Nullable Expression node, long otherwise) {
    if (node == null) {
      return otherwise;
    } else if (binder.bind(node) instanceof Expr.Const constant
        && constant.value() instanceof Long count
        && count >= 0) {
      return count;
    }
    throw new IllegalArgumentException(
        "LIMIT and OFFSET take a whole number from 0, not " + Support.shown(node));
  }
}
