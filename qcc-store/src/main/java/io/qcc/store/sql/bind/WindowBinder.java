package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.expr.ValueNeededException;
import io.qcc.store.expr.WindowSpec;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.WindowDefinition;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Binds what stands after OVER, in one block, whose WINDOW clause it knows. */
final class WindowBinder {
  private final ExpressionBinder binder;
  private final BindContext context;

  /** None of these has a base any more. */
  private final Map<String, WindowDefinition> named = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  WindowBinder(ExpressionBinder binder, BindContext context) {
    this.binder = binder;
    this.context = context;
  }

  void define(WindowDefinition.Named window) {
    if (named.put(window.name(), merged(window.definition())) != null) {
      throw Refusal.DUPLICATE_ALIAS.of("WINDOW has two windows named " + window.name());
    }
  }

  WindowSpec bind(WindowDefinition written) {
    WindowDefinition window = merged(written);
    List<Expr> partition = List.copyOf(binder.bindAll(window.partition()));
    List<Expr.SortKey> order = binder.bindSortKeys(window.order());
    WindowDefinition.Frame frame = window.frame();
    if (frame == null) {
      return WindowSpec.of(partition, order);
    } else if (frame.range() && (frame.start().amount() != null || frame.end().amount() != null)) {
      return byValues(partition, order, frame);
    }
    return new WindowSpec(
        partition,
        order,
        frame.range(),
        edge(frame.start(), rows(frame.start())),
        edge(frame.end(), rows(frame.end())));
  }

  /** Returns a window with what it takes from its base. */
  private WindowDefinition merged(WindowDefinition window) {
    String name = window.base();
    if (name == null) {
      return window;
    }
    WindowDefinition base = named.get(name);
    if (base == null) {
      throw Refusal.UNDEFINED_OBJECT.of(
          "There is no window " + name + Spelling.suggest(name, named.keySet()));
    }
    boolean addsOrder = !window.order().isEmpty();
    if (!window.partition().isEmpty()
        || (addsOrder && !base.order().isEmpty())
        || (base.frame() != null && (addsOrder || window.frame() != null))) {
      throw Refusal.SYNTAX_ERROR.of(
          "A window may only add an ORDER BY or a frame to the end of window " + name);
    }
    return new WindowDefinition(
        null,
        base.partition(),
        addsOrder ? window.order() : base.order(),
        window.frame() == null ? base.frame() : window.frame());
  }

  private @Nullable Expr rows(WindowDefinition.Bound bound) {
    return bound.amount() == null ? null : Typing.whole(amount(bound.amount()));
  }

  /** The key and the values at both ends get one type, as a date does beside an interval. */
  private WindowSpec byValues(
      List<Expr> partition, List<Expr.SortKey> order, WindowDefinition.Frame frame) {
    if (order.size() != 1) {
      throw Refusal.SYNTAX_ERROR.of("RANGE with an amount needs exactly one key in ORDER BY");
    }
    Expr.SortKey key = order.get(0);
    List<Expr> values =
        Typing.unified(List.of(key.expr(), valueAt(frame.start(), key), valueAt(frame.end(), key)));
    return new WindowSpec(
        partition,
        List.of(new Expr.SortKey(values.get(0), key.descending(), key.nullsFirst())),
        true,
        edge(frame.start(), values.get(1)),
        edge(frame.end(), values.get(2)));
  }

  private Expr valueAt(WindowDefinition.Bound bound, Expr.SortKey key) {
    Expression amount = bound.amount();
    if (amount == null) {
      return key.expr();
    }
    boolean precedes = bound.kind() == WindowDefinition.Bound.Kind.PRECEDING;
    Expression.Binary.Operator direction =
        precedes == key.descending()
            ? Expression.Binary.Operator.ADD
            : Expression.Binary.Operator.SUBTRACT;
    if (!(amount instanceof Expression.Interval interval)) {
      return BinaryOperators.of(direction, key.expr(), amount(amount));
    }
    return BinaryOperators.withInterval(
        direction, key.expr(), amount(interval.amount()), interval.unit());
  }

  private Expr amount(Expression node) {
    Expr amount = Typing.number(binder.bind(node));
    if (amount.isOpen()) {
      throw new ValueNeededException();
    } else if (amount instanceof Expr.Constant constant
        && constant.value() instanceof Number number
        && number.doubleValue() >= 0) {
      return amount;
    }
    throw badAmount(node);
  }

  private InvalidRequestException badAmount(Expression node) {
    return Refusal.INVALID_ARGUMENT.of(
        "The amount of PRECEDING or FOLLOWING must be a constant of 0 or more"
            + context.placeOf(node));
  }

  private static WindowSpec.Edge edge(WindowDefinition.Bound bound, @Nullable Expr value) {
    return switch (bound.kind()) {
      case UNBOUNDED_PRECEDING, UNBOUNDED_FOLLOWING -> WindowSpec.Edge.UNBOUNDED;
      case CURRENT_ROW -> WindowSpec.Edge.CURRENT_ROW;
      case PRECEDING -> new WindowSpec.Edge(WindowSpec.Edge.Kind.PRECEDING, value);
      case FOLLOWING -> new WindowSpec.Edge(WindowSpec.Edge.Kind.FOLLOWING, value);
    };
  }
}
