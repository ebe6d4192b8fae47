package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.ANY;
import static io.qcc.store.function.ArgumentKind.INTEGER;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.expr.WindowFunction.Positional;
import io.qcc.store.expr.WindowSpec;
import io.qcc.store.schema.Type;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The names and types of the functions that need OVER. The binder gives a call its window. */
public final class WindowFunctions {
  private static final WindowSpec ALL_ROWS = WindowSpec.of(List.of(), List.of());
  private static final Set<String> NAMES =
      Stream.of(Positional.values())
          .map(WindowFunctions::nameOf)
          .collect(Collectors.toUnmodifiableSet());

  private WindowFunctions() {}

  /** Whether a name, in lower case, is that of one of these functions. */
  public static boolean needsWindow(String name) {
    return NAMES.contains(name);
  }

  static void register(FunctionRegistry registry) {
    for (Positional function : Positional.values()) {
      FunctionRegistry.Definition definition = registry.define(nameOf(function));
      switch (function) {
        case ROW_NUMBER, RANK, DENSE_RANK ->
            definition.means(args -> of(function, args, Type.INTEGER));
        case PERCENT_RANK, CUME_DIST -> definition.means(args -> of(function, args, Type.DOUBLE));
        case NTILE -> definition.takes(INTEGER).means(args -> of(function, args, Type.INTEGER));
        case LAG, LEAD ->
            definition
                .takes(ANY)
                .optionally(INTEGER)
                .optionally(ANY)
                .means(args -> shifted(function, args));
        case FIRST_VALUE, LAST_VALUE ->
            definition.takes(ANY).means(args -> of(function, args, args.get(0).type()));
        case NTH_VALUE ->
            definition.takes(ANY, INTEGER).means(args -> of(function, args, args.get(0).type()));
      }
    }
  }

  private static String nameOf(Positional function) {
    return function.name().toLowerCase(Locale.ROOT);
  }

  private static Expr of(Positional function, List<Expr> args, Type type) {
    return new Expr.Window(function, List.copyOf(args), ALL_ROWS, type);
  }

  private static Expr shifted(Positional function, List<Expr> args) {
    Expr distance = args.size() > 1 ? args.get(1) : Typing.constant(1);
    List<Expr> values =
        Typing.unified(List.of(args.get(0), args.size() > 2 ? args.get(2) : Expr.Constant.NULL));
    return of(function, List.of(values.get(0), distance, values.get(1)), values.get(0).type());
  }
}
