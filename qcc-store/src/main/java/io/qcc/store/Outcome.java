package io.qcc.store;

import io.qcc.store.procedure.Outcomes;
import io.qcc.store.procedure.Rowset;
import io.qcc.store.session.Answer;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How one call has ended: with a result, or with a failure. Immutable. */
public final class Outcome {
  private final byte[] bytes;

  Outcome(byte[] bytes) {
    this.bytes = bytes;
  }

  /**
   * {@return the outcome of some work outside the log, such as a query} So it can be sent as those
   * of calls are.
   *
   * @param work gives what a procedure could return, or throws
   * @param maxBytes a larger result becomes a failure
   */
  public static Outcome of(Supplier<? extends @Nullable Object> work, int maxBytes) {
    try {
      return new Outcome(encode(work.get(), maxBytes));
    } catch (RuntimeException failure) {
      return new Outcome(Outcomes.ofFailure(failure));
    }
  }

  /**
   * {@return a form in which some outcomes can be sent} Later releases read it too.
   *
   * @param outcomes at most as many as a batch has calls
   */
  public static byte[] toBytes(List<Outcome> outcomes) {
    return Outcomes.join(outcomes.stream().map(outcome -> outcome.bytes).toList());
  }

  /**
   * {@return the outcomes that gave some bytes}
   *
   * @param bytes from {@link #toBytes}
   * @throws IllegalArgumentException if they are no outcomes
   */
  public static List<Outcome> fromBytes(byte[] bytes) {
    return Outcomes.split(bytes).stream().map(Outcome::new).toList();
  }

  /** {@return whether {@link #value} throws} */
  public boolean isFailure() {
    return Outcomes.isFailure(bytes);
  }

  /**
   * {@return a new copy of the result} A whole number is a {@link Long}, and a statement's result a
   * {@link Result}.
   *
   * @throws io.qcc.store.failure.CallFailedException if the call has failed
   */
  public @Nullable Object value() {
    return Outcomes.valueOf(bytes, rowset -> new Result("", rowset.toAnswer()));
  }

  static byte[] encode(@Nullable Object value, int maxBytes) {
    return Outcomes.ofResult(
        value,
        maxBytes,
        part ->
            part instanceof Result result
                ? new Rowset(result.columns(), result, result.changedRows().orElse(Answer.NO_COUNT))
                : part);
  }
}
