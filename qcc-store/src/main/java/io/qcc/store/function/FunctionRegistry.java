package io.qcc.store.function;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ScalarFunction;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds a function by its name, and builds the expression for a call. Thread-safe. */
public final class FunctionRegistry {
  private static final int MAX_ARGUMENTS = 1000;
  private static final FunctionRegistry BUILT_IN = new FunctionRegistry();

  /** By names in lower case. It does not change after the constructor. */
  private final Map<String, Entry> functions = new TreeMap<>();

  private FunctionRegistry() {
    StringFunctions.register(this);
    BytesFunctions.register(this);
    RegexFunctions.register(this);
    MathFunctions.register(this);
    DivisionFunctions.register(this);
    RealFunctions.register(this);
    DateFunctions.register(this);
    ConditionalFunctions.register(this);
    AggregateFunctions.register(this);
    WindowFunctions.register(this);
  }

  /** Returns a call of the function whose name, in lower case, is given. */
  public static Expr call(String name, List<Expr> arguments) {
    Entry function = BUILT_IN.functions.get(name);
    if (function == null) {
      throw Refusal.UNDEFINED_FUNCTION.of(
          "The function "
              + name
              + " is not supported"
              + Spelling.suggest(name, BUILT_IN.functions.keySet()));
    } else if (arguments.size() < function.least || arguments.size() > function.kinds.size()) {
      throw Refusal.UNDEFINED_FUNCTION.of(
          "The function " + name + " cannot take " + arguments.size() + " arguments");
    }
    List<Expr> converted = new ArrayList<>();
    for (int i = 0; i < arguments.size(); i++) {
      converted.add(function.kinds.get(i).convert(arguments.get(i)));
    }
    return function.builder.apply(converted);
  }

  public static Expr call(String name, Expr... arguments) {
    return call(name, List.of(arguments));
  }

  /** Starts the definition of a function, under its names in lower case. */
  Definition define(String... names) {
    return new Definition(List.of(names));
  }

  /** A function that is being defined. A call of {@code returns} or {@code means} registers it. */
  final class Definition {
    private final List<String> names;
    private final List<ArgumentKind> kinds = new ArrayList<>();
    private int least;
    private ScalarFunction.@Nullable CellForm cellForm;

    private Definition(List<String> names) {
      this.names = names;
    }

    /** Adds the arguments that must be given. */
    Definition takes(ArgumentKind... required) {
      kinds.addAll(List.of(required));
      least = kinds.size();
      return this;
    }

    /** Adds an argument that may be left out. */
    Definition optionally(ArgumentKind optional) {
      kinds.add(optional);
      return this;
    }

    /** Lets it take one or more arguments of a kind. */
    Definition takesMany(ArgumentKind kind) {
      kinds.addAll(Collections.nCopies(MAX_ARGUMENTS, kind));
      least = 1;
      return this;
    }

    /** Gives it a form that needs no objects, for speed. */
    Definition onCells(ScalarFunction.CellForm form) {
      cellForm = form;
      return this;
    }

    /** Defines it by a computation, which is not run if an argument is NULL. */
    void returns(Type type, ScalarFunction.Body body) {
      returns(arguments -> type, body);
    }

    /** Does the same, where the type of the result follows from the arguments. */
    void returns(Function<List<Expr>, Type> type, ScalarFunction.Body body) {
      ScalarFunction function = new ScalarFunction(names.get(0), false, body, cellForm);
      means(arguments -> Typing.call(function, type.apply(arguments), arguments));
    }

    /** Defines it by the expression that a call stands for. */
    void means(Function<List<Expr>, Expr> builder) {
      for (String name : names) {
        if (functions.put(name, new Entry(kinds, least, builder)) != null) {
          throw new AssertionError("The function " + name + " is defined twice");
        }
      }
    }
  }

  private record Entry(List<ArgumentKind> kinds, int least, Function<List<Expr>, Expr> builder) {}
}
