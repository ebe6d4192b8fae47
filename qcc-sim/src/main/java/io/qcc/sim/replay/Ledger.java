package io.qcc.sim.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.sim.workload.Work;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * The state that a replay changes, which is one value for each key. A transaction hashes its number
 * with all the values that it reads or writes, so any wrong order shows in a result. To a key that
 * it accumulates, it adds a hash of that result, atomically and without looking.
 */
public final class Ledger {
  private static final long ODD = 0x9e3779b97f4a7c15L;
  private static final VarHandle VALUE = MethodHandles.arrayElementVarHandle(long[].class);

  private final Work work;
  private long[] values = {};
  private TraceBatch batch = new TraceBatch();
  private long firstNumber;
  private long[] results = {};

  /**
   * Holds what the simulated work computes, so that the JIT compiler cannot drop it. The amount of
   * work differs from run to run, so no transaction's result may depend on these.
   */
  private long[] workResults = {};

  public Ledger(Work work) {
    this.work = work;
  }

  /** Prepares for the next batch. No transaction may be running. */
  public void begin(TraceBatch next) {
    firstNumber += batch.size();
    batch = next;
    results = new long[next.size()];
    workResults = new long[next.size()];
    if (values.length < next.keyLimit()) {
      values = Arrays.copyOf(values, Math.max(next.keyLimit(), values.length * 2));
    }
  }

  /** Runs the transaction that has this index in the current batch. */
  public void apply(int txn) {
    long result = mix(firstNumber + txn + 1);
    for (int access = batch.start(txn); access < batch.end(txn); access++) {
      if (batch.mode(access).observes()) {
        result = mix(result + values[batch.key(access)]);
      }
    }
    workResults[txn] = work.perform(result);
    results[txn] = result;
    for (int access = batch.start(txn); access < batch.end(txn); access++) {
      int key = batch.key(access);
      Mode mode = batch.mode(access);
      if (mode == Mode.WRITE) {
        values[key] = mix(result + key);
      } else if (mode == Mode.ACCUMULATE) {
        VALUE.getAndAdd(values, key, mix(result + key));
      }
    }
  }

  /** Returns the first transaction of the batch whose result differs, or -1. */
  public int firstDifference(Ledger other) {
    return Arrays.mismatch(results, other.results);
  }

  String digest(KeyDictionary keys) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      ByteBuffer numbers = ByteBuffer.allocate(2 * Long.BYTES);
      for (int key = 0; key < keys.size(); key++) {
        byte[] name = keys.nameOf(key).getBytes(UTF_8);
        digest.update(numbers.clear().putLong(values[key]).putLong(name.length).flip());
        digest.update(name);
      }
      return HexFormat.of().formatHex(digest.digest(), 0, 16);
    } catch (NoSuchAlgorithmException e) {
      throw new LinkageError("Every JDK has SHA-256", e);
    }
  }

  private static long mix(long value) {
    long mixed = (value ^ (value >>> 31)) * ODD;
    return mixed ^ (mixed >>> 29);
  }
}
