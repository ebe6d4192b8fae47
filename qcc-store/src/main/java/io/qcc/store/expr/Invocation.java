package io.qcc.store.expr;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Bytes;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The arguments of one call of a {@link ScalarFunction}, by their indexes from 0. */
public final class Invocation {
  private final @Nullable Object[] args;
  private final Type resultType;
  private final Evaluator evaluator;

  Invocation(@Nullable Object[] args, Type resultType, Evaluator evaluator) {
    this.args = args;
    this.resultType = resultType;
    this.evaluator = evaluator;
  }

  public int count() {
    return args.length;
  }

  public Type resultType() {
    return resultType;
  }

  public Meter meter() {
    return evaluator.meter();
  }

  /**
   * Returns a compiled pattern, which is kept for the rows that follow. Only this thread gets it. A
   * class must always be given with the same compiler.
   */
  public <T extends CompiledPattern> T compiled(
      Class<T> kind, String pattern, String options, BiFunction<String, String, T> compiler) {
    return evaluator.patterns().get(kind, pattern, options, compiler);
  }

  /** Returns an argument of any type. It is null only for a function that takes NULLs. */
  public @Nullable Object value(int index) {
    return args[index];
  }

  public String string(int index) {
    return (String) Objects.requireNonNull(args[index]);
  }

  public long integer(int index) {
    return (Long) Objects.requireNonNull(args[index]);
  }

  /** Returns a {@link Long}, a {@link BigDecimal} or a {@link Double}. */
  public Number number(int index) {
    return (Number) Objects.requireNonNull(args[index]);
  }

  public Bytes bytes(int index) {
    return (Bytes) Objects.requireNonNull(args[index]);
  }

  /** Returns a timestamp, the start of a date, or an instant's time in UTC. */
  public LocalDateTime time(int index) {
    return Values.toTime(Objects.requireNonNull(args[index]));
  }
}
