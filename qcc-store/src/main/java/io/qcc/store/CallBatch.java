package io.qcc.store;

import io.qcc.store.procedure.BatchSpec;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/**
 * The calls in one entry of a log. Each is a transaction by itself. Immutable.
 *
 * <p>A batch has an id of its own. So it may be appended to the log any number of times: it is
 * applied once, and each time gives the first outcomes.
 */
public final class CallBatch {
  /** The most calls in a batch. */
  public static final int MAX_CALLS = BatchSpec.MAX_CALLS;

  /** The most that the {@linkplain ProcedureCall#bytes bytes} of its calls come to. */
  public static final int MAX_BYTES = BatchSpec.MAX_BYTES;

  final BatchSpec spec;

  CallBatch(BatchSpec spec) {
    this.spec = spec;
  }

  /**
   * {@return a batch with a new id}
   *
   * @param calls they are applied in this order
   * @param expires its outcomes are kept until the log's time reaches this. From then on it is
   *     refused, so even a copy that was held up for long cannot be applied twice
   */
  public static CallBatch of(List<ProcedureCall> calls, Instant expires) {
    return new CallBatch(
        new BatchSpec(
            UUID.randomUUID(),
            expires.toEpochMilli(),
            calls.stream().map(call -> call.spec).toList()));
  }

  /**
   * {@return the batch that gave some bytes}
   *
   * @param bytes from {@link #toBytes}
   * @throws IllegalArgumentException if they are no batch
   */
  public static CallBatch fromBytes(byte[] bytes) {
    return new CallBatch(BatchSpec.fromBytes(bytes));
  }

  /** {@return its form for a log} Later releases read it too. */
  public byte[] toBytes() {
    return spec.toBytes();
  }
}
