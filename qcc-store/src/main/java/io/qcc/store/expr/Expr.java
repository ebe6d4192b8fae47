package io.qcc.store.expr;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An expression whose names and types are resolved. Equal expressions compute the same. */
public sealed interface Expr {
  Type type();

  /** Returns the expressions directly inside it. */
  default List<Expr> children() {
    return List.of();
  }

  /** Returns a node like this one, with other children of the same types. */
  default Expr withChildren(List<Expr> children) {
    return this;
  }

  /** A column of the table that has this index in FROM. */
  record ColumnRef(int source, int column, Type type) implements Expr {
    /** Stands in the place of a column for the row's id. */
    public static final int ROW_ID = -1;
  }

  /** A value of a row that has been computed already, such as a group's. */
  record Slot(int index, Type type) implements Expr {}

  record Constant(@Nullable Object value, Type type) implements Expr {
    public static final Constant TRUE = new Constant(true, Type.BOOLEAN);

    /**
     * A NULL that has no type yet. Like a quoted literal, it counts as a string until it gets one.
     */
    public static final Constant NULL = new Constant(null, Type.STRING);
  }

  /** A parameter, by its number from 1. A string is converted to the type when it is put in. */
  record Parameter(int number, Type type) implements Expr {}

  /** The time at which the statement runs, as a DATE or a TIMESTAMP. */
  record StatementTime(Type type) implements Expr {}

  record Operation(Operator operator, List<Expr> args, Type type) implements Expr {
    @Override
    public List<Expr> children() {
      return args;
    }

    @Override
    public Expr withChildren(List<Expr> children) {
      return new Operation(operator, children, type);
    }
  }

  record FunctionCall(ScalarFunction function, List<Expr> args, Type type) implements Expr {
    @Override
    public List<Expr> children() {
      return args;
    }

    @Override
    public Expr withChildren(List<Expr> children) {
      return new FunctionCall(function, children, type);
    }
  }

  /**
   * Whether a value is in a list.
   *
   * @param constants the constant items as {@link Values#key}s, so that a long list costs one
   *     look-up
   * @param others the items that must be computed
   */
  record InList(Expr operand, Set<@Nullable Object> constants, List<Expr> others) implements Expr {
    public static InList of(Expr operand, List<Expr> items) {
      return new InList(operand, new HashSet<>(), List.of()).plus(operand, items);
    }

    @Override
    public Type type() {
      return Type.BOOLEAN;
    }

    @Override
    public List<Expr> children() {
      return Stream.concat(Stream.of(operand), others.stream()).toList();
    }

    @Override
    public Expr withChildren(List<Expr> children) {
      return plus(children.get(0), children.subList(1, children.size()));
    }

    private InList plus(Expr newOperand, List<Expr> items) {
      Set<@Nullable Object> keys = items.isEmpty() ? constants : new HashSet<>(constants);
      List<Expr> computed = new ArrayList<>();
      for (Expr item : items) {
        if (item instanceof Constant constant) {
          keys.add(Values.key(constant.value));
        } else {
          computed.add(item);
        }
      }
      return new InList(newOperand, keys, computed);
    }
  }

  /** An item of an ORDER BY within an aggregate or a window. */
  record SortKey(Expr expr, boolean descending, boolean nullsFirst) {
    static List<SortKey> with(List<SortKey> keys, Iterator<Expr> exprs) {
      return keys.stream()
          .map(key -> new SortKey(exprs.next(), key.descending, key.nullsFirst))
          .toList();
    }
  }

  /**
   * Every aggregate leaves out the rows whose first argument is NULL. So FILTER needs no field: it
   * makes that argument NULL.
   */
  record Aggregate(
      Function function, List<Expr> args, boolean distinct, List<SortKey> order, Type type)
      implements Expr {
    /** The aggregates that the others are written with. */
    public enum Function implements WindowFunction {
      COUNT,
      SUM,
      AVG,
      MIN,
      MAX,
      VAR_SAMP,
      VAR_POP,
      /** This and the next two take two numbers, and leave out a row if either is NULL. */
      COVAR_SAMP,
      COVAR_POP,
      CORR,
      /**
       * This and the next take a value, a fraction that no row decides, and a constant that says
       * whether the values are taken from the greatest.
       */
      PERCENTILE_CONT,
      PERCENTILE_DISC,
      /** Takes a string and a separator. It alone has an order. */
      STRING_AGG;

      /** Whether its state is a few numbers, from which no order of the rows can be told. */
      public boolean isBasic() {
        return compareTo(MAX) <= 0;
      }
    }

    public Aggregate(Function function, Expr arg, boolean distinct, Type type) {
      this(function, List.of(arg), distinct, List.of(), type);
    }

    public Expr arg() {
      return args.get(0);
    }

    @Override
    public List<Expr> children() {
      return order.isEmpty()
          ? args
          : Stream.concat(args.stream(), order.stream().map(SortKey::expr)).toList();
    }

    @Override
    public Expr withChildren(List<Expr> children) {
      Iterator<Expr> keys = children.listIterator(args.size());
      return new Aggregate(
          function, children.subList(0, args.size()), distinct, SortKey.with(order, keys), type);
    }
  }

  /** A function with OVER. An aggregate there has the arguments that {@link Aggregate} has. */
  record Window(WindowFunction function, List<Expr> args, WindowSpec spec, Type type)
      implements Expr {
    @Override
    public List<Expr> children() {
      return Stream.concat(args.stream(), spec.parts().stream()).toList();
    }

    @Override
    public Expr withChildren(List<Expr> children) {
      WindowSpec changed = spec.with(children.subList(args.size(), children.size()));
      return new Window(function, children.subList(0, args.size()), changed, type);
    }
  }

  /**
   * A query in an expression. It is a function of its arguments, which are all that it uses of the
   * queries around it, so an expression can be rewritten without looking into its subqueries.
   *
   * @param operands for IN, a value to compare with each of the query's columns. The two have one
   *     type, or are both exact numbers
   * @param column for SCALAR, the column that it gives
   */
  record Subquery(
      Kind kind, Query query, List<Expr> arguments, List<Expr> operands, int column, Type type)
      implements Expr {
    /** What is asked of the query's rows. */
    public enum Kind {
      /** No row gives NULL, and a second row is an error. */
      SCALAR,
      EXISTS,
      IN
    }

    /** The plan of a subquery, which this package knows nothing of. */
    public interface Query {}

    @Override
    public List<Expr> children() {
      return Stream.concat(arguments.stream(), operands.stream()).toList();
    }

    @Override
    public Expr withChildren(List<Expr> children) {
      List<Expr> rest = children.subList(arguments.size(), children.size());
      return new Subquery(kind, query, children.subList(0, arguments.size()), rest, column, type);
    }
  }

  /** An argument of the innermost {@link Subquery} that it stands in. */
  record Outer(int index, Type type) implements Expr {}

  /** Gives 1 in the rows of a grouping set that leaves this key out, and else 0. */
  record Grouping(Expr key) implements Expr {
    @Override
    public Type type() {
      return Type.INTEGER;
    }

    @Override
    public List<Expr> children() {
      return List.of(key);
    }

    @Override
    public Expr withChildren(List<Expr> children) {
      return new Grouping(children.get(0));
    }
  }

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

  /** Whether a test holds for this, or for anything inside it. */
  default boolean contains(Predicate<Expr> test) {
    if (test.test(this)) {
      return true;
    }
    for (Expr child : children()) {
      if (child.contains(test)) {
        return true;
      }
    }
    return false;
  }

  /** Whether it has a parameter, or the statement's time, in it. */
  default boolean isOpen() {
    return contains(part -> part instanceof Parameter || part instanceof StatementTime);
  }

  /** Whether it has a part that only a group of rows has a value for. */
  default boolean needsGroups() {
    return contains(part -> part instanceof Aggregate || part instanceof Grouping);
  }

  /** Whether it uses an argument of the subquery that it stands in. */
  default boolean usesArguments() {
    return contains(Outer.class::isInstance);
  }

  default boolean hasSubquery() {
    return contains(Subquery.class::isInstance);
  }

  /** Returns the columns that it names, each once. */
  default List<ColumnRef> columns() {
    Set<ColumnRef> columns = new LinkedHashSet<>();
    forEachColumn(columns::add);
    return List.copyOf(columns);
  }

  /** Returns the indexes in FROM of the tables that it names. */
  default BitSet sources() {
    BitSet sources = new BitSet();
    forEachColumn(column -> sources.set(column.source));
    return sources;
  }

  /** Visits each mention of a column. */
  default void forEachColumn(Consumer<ColumnRef> visitor) {
    visit(
        part -> {
          if (part instanceof ColumnRef column) {
            visitor.accept(column);
          }
        });
  }

  /** Replaces the outermost parts for which the rule gives anything. */
  default Expr rewrite(Rule rule) {
    Expr replaced = rule.apply(this);
    if (replaced != null) {
      return replaced;
    }
    List<Expr> children = children();
    return children.isEmpty() ? this : withChildren(rewrite(children, rule));
  }

  static List<Expr> rewrite(List<Expr> exprs, Rule rule) {
    Expr[] rewritten = new Expr[exprs.size()];
    for (int i = 0; i < rewritten.length; i++) {
      rewritten[i] = exprs.get(i).rewrite(rule);
    }
    return List.of(rewritten);
  }

  /** Returns this over a computed row: each part that the row has, but a constant, is its slot. */
  default Expr over(List<? extends Expr> row) {
    return rewrite(new Positions(row)::slotOf);
  }

  /** Returns the conditions that must all hold for this one to hold. */
  default List<Expr> conjuncts() {
    return this instanceof Operation operation && operation.operator == Operator.AND
        ? operation.args.stream().flatMap(arg -> arg.conjuncts().stream()).toList()
        : List.of(this);
  }

  private void visit(Consumer<Expr> visitor) {
    visitor.accept(this);
    for (Expr child : children()) {
      child.visit(visitor);
    }
  }
}
