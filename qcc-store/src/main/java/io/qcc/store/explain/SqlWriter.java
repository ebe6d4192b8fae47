package io.qcc.store.explain;

import io.qcc.api.keys.Labels;
import io.qcc.store.explain.Phrase.Binding;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.WindowFunction;
import io.qcc.store.expr.WindowSpec;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.value.Values;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes bound expressions as SQL, for a person to read. */
final class SqlWriter {
  /** Names the columns, the slots and a subquery's arguments. */
  private final Function<Expr, Phrase> leaves;

  /** Gives the label of a subquery, which is asked for some arguments. */
  private final BiFunction<Expr.Subquery, List<Phrase>, String> subqueries;

  SqlWriter(
      Function<Expr, Phrase> leaves, BiFunction<Expr.Subquery, List<Phrase>, String> subqueries) {
    this.leaves = leaves;
    this.subqueries = subqueries;
  }

  String list(List<? extends Expr> exprs) {
    return Phrase.joined(exprs, ", ", expr -> phrase(expr).text());
  }

  /** Returns a word and some conditions, after a space; or nothing if there are none. */
  String clause(String word, List<Expr> conditions) {
    return conditions.isEmpty()
        ? ""
        : " "
            + word
            + " "
            + (conditions.size() == 1
                ? list(conditions)
                : infix(conditions, "and", Binding.AND).text());
  }

  String order(List<Expr.SortKey> keys) {
    return Phrase.joined(
        keys,
        ", ",
        key ->
            phrase(key.expr()).text()
                + (key.descending() ? " desc" : "")
                + (key.nullsFirst() ? " nulls first" : ""));
  }

  String grouping(List<Expr> keys, List<BitSet> sets, List<Expr.Aggregate> aggregates) {
    if (keys.isEmpty()) {
      return aggregates.isEmpty() ? "aggregate" : "aggregate " + list(aggregates);
    }
    String by =
        sets.size() == 1
            ? list(keys)
            : "grouping sets "
                + Phrase.joined(
                    sets, ", ", set -> "(" + list(set.stream().mapToObj(keys::get).toList()) + ")");
    return "group by " + by + (aggregates.isEmpty() ? "" : ": " + list(aggregates));
  }

  /** Returns one of the values that {@link QueryPlan.Aggregation} says a group has. */
  Phrase slotOfGroup(List<Expr> keys, List<Expr.Aggregate> aggregates, int slot) {
    int aggregate = slot - keys.size();
    if (aggregate < aggregates.size()) {
      return phrase(aggregate < 0 ? keys.get(slot) : aggregates.get(aggregate));
    }
    return call("grouping", List.of(keys.get(aggregate - aggregates.size())));
  }

  Phrase phrase(Expr expr) {
    if (expr instanceof Expr.Constant constant) {
      return Phrase.atom(literal(constant.value()));
    } else if (expr instanceof Expr.Operation operation) {
      return operation(operation);
    } else if (expr instanceof Expr.FunctionCall call) {
      return function(call);
    } else if (expr instanceof Expr.InList in) {
      return membership(in, "in");
    } else if (expr instanceof Expr.Aggregate aggregate) {
      String args =
          (aggregate.distinct() ? "distinct " : "")
              + argumentsOf(aggregate.function(), aggregate.args())
              + (aggregate.order().isEmpty() ? "" : " order by " + order(aggregate.order()));
      return Phrase.atom(lower(aggregate.function()) + "(" + args + ")");
    } else if (expr instanceof Expr.Window window) {
      String args = argumentsOf(window.function(), window.args());
      return Phrase.atom(
          lower(window.function()) + "(" + args + ") over (" + window(window.spec()) + ")");
    }
    return expr instanceof Expr.Subquery subquery ? subquery(subquery) : leaves.apply(expr);
  }

  private Phrase subquery(Expr.Subquery subquery) {
    String label =
        subqueries.apply(subquery, subquery.arguments().stream().map(this::phrase).toList());
    return switch (subquery.kind()) {
      case SCALAR ->
          Phrase.atom(subquery.column() == 0 ? label : label + ".column" + (subquery.column() + 1));
      case EXISTS -> Phrase.atom("exists(" + label + ")");
      case IN -> new Phrase("(" + list(subquery.operands()) + ") in " + label, Binding.COMPARISON);
    };
  }

  private Phrase operation(Expr.Operation operation) {
    List<Expr> args = operation.args();
    return switch (operation.operator()) {
      case AND -> infix(args, "and", Binding.AND);
      case OR -> infix(args, "or", Binding.OR);
      case CASE -> choice(args);
      case COALESCE -> call("coalesce", args);
      case IS_NULL -> postfix(args.get(0), "is null");
      case NOT -> negation(args.get(0));
      case EQUAL -> comparison(args, "=", "=");
      case LESS -> comparison(args, "<", ">");
      case LESS_OR_EQUAL -> comparison(args, "<=", ">=");
      case LIKE -> like(args, "like");
      case CAST -> Phrase.atom("cast(" + list(args) + " as " + lower(operation.type()) + ")");
      case ADD -> infix(args, "+", Binding.SUM);
      case SUBTRACT -> infix(args, "-", Binding.SUM);
      case MULTIPLY -> infix(args, "*", Binding.PRODUCT);
      case DIVIDE -> infix(args, "/", Binding.PRODUCT);
      case REMAINDER -> infix(args, "%", Binding.PRODUCT);
    };
  }

  private Phrase function(Expr.FunctionCall call) {
    if (Intrinsics.isIntrinsic(call)) {
      return phrase(call.args().get(0));
    }
    String name = call.function().toString();
    return name.equals("||")
        ? infix(call.args(), name, Binding.CONCATENATION)
        : call(name, call.args());
  }

  private Phrase negation(Expr operand) {
    if (operand instanceof Expr.InList in) {
      return membership(in, "not in");
    } else if (operand instanceof Expr.Operation inner) {
      if (inner.operator() == Operator.EQUAL) {
        return comparison(inner.args(), "<>", "<>");
      } else if (inner.operator() == Operator.IS_NULL) {
        return postfix(inner.args().get(0), "is not null");
      } else if (inner.operator() == Operator.LIKE) {
        return like(inner.args(), "not like");
      }
    }
    return new Phrase("not " + phrase(operand).under(Binding.COMPARISON), Binding.NOT);
  }

  /** The binder has only less-than, but a reader expects the constant on the right. */
  private Phrase comparison(List<Expr> args, String symbol, String mirrored) {
    return (args.get(0) instanceof Expr.Constant || args.get(0) instanceof Expr.Subquery)
        ? infix(List.of(args.get(1), args.get(0)), mirrored, Binding.COMPARISON)
        : infix(args, symbol, Binding.COMPARISON);
  }

  private Phrase like(List<Expr> args, String word) {
    boolean escapes = !(args.get(2) instanceof Expr.Constant escape && "".equals(escape.value()));
    String text = infix(args.subList(0, 2), word, Binding.COMPARISON).text();
    return new Phrase(
        text + (escapes ? " escape " + list(args.subList(2, 3)) : ""), Binding.COMPARISON);
  }

  private Phrase membership(Expr.InList in, String word) {
    List<@Nullable Object> constants = in.constants().stream().sorted(Values::compare).toList();
    String items =
        Stream.of(
                Phrase.<@Nullable Object>joined(constants, ", ", SqlWriter::literal),
                list(in.others()))
            .filter(some -> !some.isEmpty())
            .collect(Collectors.joining(", "));
    return postfix(in.operand(), word + " (" + items + ")");
  }

  private Phrase choice(List<Expr> args) {
    // The check that a subquery has only one row is no part of what the user wrote.
    if (args.get(0) instanceof Expr.FunctionCall check && Intrinsics.isIntrinsic(check)) {
      return phrase(args.get(1));
    }
    String arms =
        Phrase.joined(
            IntStream.range(0, args.size() / 2).boxed().toList(),
            " ",
            arm ->
                "when "
                    + phrase(args.get(2 * arm)).text()
                    + " then "
                    + phrase(args.get(2 * arm + 1)).text());
    return Phrase.atom(
        "case " + arms + " else " + phrase(args.get(args.size() - 1)).text() + " end");
  }

  private String argumentsOf(WindowFunction function, List<Expr> args) {
    boolean countsRows =
        function == Expr.Aggregate.Function.COUNT
            && args.get(0) instanceof Expr.Constant constant
            && constant.value() != null;
    return countsRows ? "*" : list(args);
  }

  private String window(WindowSpec spec) {
    StringJoiner text = new StringJoiner(" ");
    if (!spec.partition().isEmpty()) {
      text.add("partition by " + list(spec.partition()));
    }
    if (!spec.order().isEmpty()) {
      text.add("order by " + order(spec.order()));
    }
    if (!spec.equals(WindowSpec.of(spec.partition(), spec.order()))) {
      text.add(spec.range() ? "range between" : "rows between");
      text.add(
          edge(spec, spec.start(), "preceding") + " and " + edge(spec, spec.end(), "following"));
    }
    return text.toString();
  }

  /** An edge of a RANGE is the value that the sort key has there. */
  private String edge(WindowSpec spec, WindowSpec.Edge edge, String side) {
    if (edge.value() == null) {
      return edge.equals(WindowSpec.Edge.UNBOUNDED) ? "unbounded " + side : "current row";
    }
    return phrase(edge.value()).text() + (spec.range() ? "" : " " + lower(edge.kind()));
  }

  private Phrase infix(List<Expr> args, String symbol, Binding binding) {
    return new Phrase(
        Phrase.joined(args, " " + symbol + " ", arg -> phrase(arg).under(binding)), binding);
  }

  private Phrase postfix(Expr operand, String words) {
    return new Phrase(phrase(operand).under(Binding.COMPARISON) + " " + words, Binding.COMPARISON);
  }

  private Phrase call(String name, List<Expr> args) {
    return Phrase.atom(name + "(" + list(args) + ")");
  }

  private static String literal(@Nullable Object value) {
    if (value == null) {
      return "null";
    }
    String text = Labels.plain(Values.text(value));
    return value instanceof Number || value instanceof Boolean
        ? text
        : "'" + text.replace("'", "''") + "'";
  }

  private static String lower(Object word) {
    return word.toString().toLowerCase(Locale.ROOT);
  }
}
