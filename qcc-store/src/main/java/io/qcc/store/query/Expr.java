package io.qcc.store.query;

import io.qcc.store.schema.Type;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An expression whose names and types are resolved. Equal expressions compute the same. */
public sealed interface Expr {

  Type type();

  /** A column of the table that has this place in FROM. */
  record Col(int source, int column, Type type) implements Expr {
    /** Stands for the row's row id. */
    public static final int ROW_ID = -1;
  }

  record Const(@Nullable Object value, Type type) implements Expr {
    public static final Const TRUE = new Const(true, Type.BOOLEAN);
  }

  record Call(Op op, List<Expr> args, Type type) implements Expr {}

  record Agg(Function function, Expr arg, boolean distinct, Type type) implements Expr {
    /** The aggregate functions. */
    public enum Function {
      COUNT,
      SUM,
      AVG,
      MIN,
      MAX
    }
  }

  /** A value of a row that has been computed already. */
  record Slot(int index, Type type) implements Expr {}

  /** Gives what replaces a part, or null to look inside it. */
  interface Rule {
    @Nullable Expr apply(Expr part);
  }

  /** Returns this and all that is inside it. */
  default Stream<Expr> parts() {
    Stream.Builder<Expr> parts = Stream.builder();
    visit(parts);
    return parts.build();
  }

  private void visit(Consumer<Expr> visitor) {
    visitor.accept(this);
    for (Expr part : inside()) {
      part.visit(visitor);
    }
  }

  default List<Expr> inside() {
    return this instanceof Call call
        ? call.args
        : this instanceof Agg agg ? List.of(agg.arg) : List.of();
  }

  default List<Col> columns() {
    Set<Col> columns = new LinkedHashSet<>();
    forEachColumn(columns::add);
    return List.copyOf(columns);
  }

  default BitSet sources() {
    BitSet sources = new BitSet();
    forEachColumn(column -> sources.set(column.source));
    return sources;
  }

  /** Visits each mention of a column. */
  default void forEachColumn(Consumer<Col> visitor) {
    visit(
        part -> {
          if (part instanceof Col column) {
            visitor.accept(column);
          }
        });
  }

  /** Replaces the outermost parts for which the rule gives anything. */
  default Expr rewrite(Rule rule) {
    Expr replaced = rule.apply(this);
    if (replaced != null) {
      return replaced;
    } else if (this instanceof Call call) {
      return new Call(call.op, rewrite(call.args, rule), call.type);
    }
    return this instanceof Agg agg
        ? new Agg(agg.function, agg.arg.rewrite(rule), agg.distinct, agg.type)
        : this;
  }

  static List<Expr> rewrite(List<Expr> exprs, Rule rule) {
    Expr[] rewritten = new Expr[exprs.size()];
    Arrays.setAll(rewritten, i -> exprs.get(i).rewrite(rule));
    return List.of(rewritten);
  }

  /** Replaces each of some expressions, constants apart, by the slot of its place among them. */
  default Expr over(List<? extends Expr> row) {
    return rewrite(
        part ->
            !(part instanceof Const) && row.contains(part)
                ? new Slot(row.indexOf(part), part.type())
                : null);
  }

  default List<Expr> conjuncts() {
    return this instanceof Call call && call.op == Op.AND
        ? call.args.stream().flatMap(arg -> arg.conjuncts().stream()).toList()
        : List.of(this);
  }
}
