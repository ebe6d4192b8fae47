package io.qcc.store.explain;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints the nested loops of one block, as a tree of operators. */
final class BlockLoops {
  private final LookupExplanation statement;
  private final LookupPlan plan;
  private final QueryPlan query;

  /** What the subquery that it lies in is asked for. */
  private final List<Phrase> arguments;

  private final List<String> labels = new ArrayList<>();
  private final SqlWriter sql = new SqlWriter(this::leaf, this::subquery);
  private final Outline outline;
  private int depth;

  BlockLoops(LookupExplanation statement, LookupPlan plan, List<Phrase> arguments) {
    this.statement = statement;
    this.plan = plan;
    this.query = plan.query().map(statement.values::substitute);
    this.arguments = arguments;
    this.outline = statement.outline;
    for (QueryPlan.Source source : query.sources()) {
      Relation relation = source.relation();
      String noun =
          relation instanceof Relation.Literal
              ? "values"
              : relation instanceof Relation.SetOperation ? "union" : "derived";
      labels.add(
          statement.names.unique(relation.name().isEmpty() ? noun : Phrase.name(relation.name())));
    }
  }

  /** Prints it, with some text before and after the outputs on its first line. */
  void print(String heading, String total) {
    QueryPlan.Aggregation groups = query.aggregation();
    SqlWriter above =
        groups == null
            ? sql
            : new SqlWriter(
                leaf ->
                    leaf instanceof Expr.Slot slot
                        ? sql.slotOfGroup(groups.keys(), groups.aggregates(), slot.index())
                        : leaf(leaf),
                this::subquery);
    announceSubqueries(query.outputs().stream(), above);
    announceSubqueries(Stream.ofNullable(groups).map(QueryPlan.Aggregation::having), above);
    announceSubqueries(query.expressions(), sql);
    addAbove(heading + above.list(query.outputs().subList(0, query.columns().size())) + total);
    addAbove(limit());
    if (plan.presorted() < query.order().size()) {
      List<Expr.SortKey> keys =
          query.order().stream()
              .skip(plan.presorted())
              .map(
                  key ->
                      new Expr.SortKey(
                          query.outputs().get(key.output()), key.descending(), key.nullsFirst()))
              .toList();
      addAbove((plan.presorted() == 0 ? "sort by " : "sort the ties by ") + above.order(keys));
    }
    addAbove(query.distinct() ? "distinct " + above.list(query.outputs()) : "");
    if (groups != null) {
      addAbove(
          groups.having().equals(Expr.Constant.TRUE)
              ? ""
              : "filter" + above.clause("by", List.of(groups.having())));
      addAbove(
          sql.grouping(groups.keys(), groups.sets(), groups.aggregates())
              + (plan.firstValueDecides() ? ", and stop at the first value" : ""));
    }
    addAbove(plan.conditions().isEmpty() ? "" : "filter" + clause("by", plan.conditions()));
    if (!plan.steps().isEmpty()) {
      addLoops(plan.steps().size() - 1, depth, "");
    }
  }

  /** A long phrase is cut short, so the subqueries are looked for apart from the writing. */
  private void announceSubqueries(Stream<Expr> exprs, SqlWriter writer) {
    exprs.flatMap(Expr::parts).filter(Expr.Subquery.class::isInstance).forEach(writer::phrase);
  }

  private String limit() {
    return Stream.of(
            query.limit().equals(QueryPlan.NO_LIMIT)
                ? ""
                : "limit " + sql.phrase(query.limit()).text(),
            query.offset().equals(QueryPlan.NO_OFFSET)
                ? ""
                : "offset " + sql.phrase(query.offset()).text())
        .collect(Collectors.joining(" "))
        .strip();
  }

  /** Adds a step that has all later lines beneath it, unless its text is empty. */
  private void addAbove(String text) {
    if (!text.isEmpty()) {
      outline.add(depth++, text);
    }
  }

  private void addLoops(int last, int level, String role) {
    LookupPlan.Step step = plan.steps().get(last);
    if (last == 0) {
      outline.add(level, role + accessOf(step) + clause("where", step.filters()));
      return;
    }
    String join =
        (step.hashKeys().isEmpty() ? "nested loop " : "hash ")
            + (step.left() ? "left join" : "join");
    outline.add(level, role + join + (step.left() ? clause("where", step.filters()) : ""));
    addLoops(last - 1, level + 1, "outer: ");
    outline.add(
        level + 1,
        "inner: " + accessOf(step) + clause("where", step.left() ? step.on() : step.filters()));
  }

  private String accessOf(LookupPlan.Step step) {
    Relation relation = plan.relationOf(step);
    String label = labels.get(step.source());
    if (relation instanceof Relation.Table) {
      return statement.accessOf(relation.name(), label, step.path());
    } else if (relation instanceof Relation.Literal literal) {
      announceSubqueries(literal.rows().stream().flatMap(List::stream), sql);
      return "values "
          + Phrase.joined(
              literal.rows(), ", ", row -> "(" + sql.list(statement.values.substitute(row)) + ")")
          + Names.alias("values", label);
    }
    List<QueryPlan> blocks =
        relation instanceof Relation.SetOperation union
            ? union.inputs()
            : List.of(
                relation instanceof Relation.Named named
                    ? named.query
                    : ((Relation.Derived) relation).query());
    String noun = relation.name().isEmpty() ? "subquery" : Phrase.name(relation.name());
    List<String> names =
        blocks.stream().map(block -> statement.labelOf(block, noun, arguments)).toList();
    String read = Phrase.joined(names, " union all ", name -> name);
    return "read " + read + Names.alias(read, label);
  }

  private String clause(String word, List<Expr> conditions) {
    return sql.clause(word, statement.values.substitute(conditions));
  }

  private Phrase leaf(Expr leaf) {
    if (leaf instanceof Expr.ColumnRef column) {
      return column(column.source(), column.column());
    } else if (leaf instanceof Expr.Outer outer) {
      return arguments.get(outer.index());
    }
    int slot = ((Expr.Slot) leaf).index();
    LookupPlan.Step owner =
        plan.steps().stream()
            .filter(step -> step.offset() <= slot)
            .max(Comparator.comparingInt(LookupPlan.Step::offset))
            .orElseThrow();
    return column(owner.source(), slot - owner.offset());
  }

  private Phrase column(int source, int column) {
    String label = statement.hasOneTable ? null : labels.get(source);
    return Names.column(label, query.sources().get(source).relation().columns(), column);
  }

  private String subquery(Expr.Subquery subquery, List<Phrase> given) {
    return statement.labelOf((QueryPlan) subquery.query(), "subquery", given);
  }
}
