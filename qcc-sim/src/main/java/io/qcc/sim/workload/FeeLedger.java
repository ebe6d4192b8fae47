package io.qcc.sim.workload;

import io.qcc.api.Keys;
import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongUnaryOperator;
import java.util.random.RandomGenerator;

/**
 * Accounts in a plain array, and one fee account that every transfer credits with 1. An account may
 * be overdrawn, so that fees can be paid however long a run lasts. Valid if the total is constant,
 * and the fees equal their count.
 */
public final class FeeLedger {
  public static final int MIN_ACCOUNTS = 2;
  private static final long FEE_KEY = -1;

  /** How a transfer declares the fee account. */
  public enum FeeAccess {
    ACCUMULATED,
    WRITTEN
  }

  private final long[] balances;
  private final LongAdder fees = new LongAdder();
  private final FeeAccess access;
  private final LongUnaryOperator work;

  /** Each transfer does the {@code work} between reading its balances and writing them. */
  public FeeLedger(int accountCount, FeeAccess access, LongUnaryOperator work) {
    this.balances = new long[accountCount];
    this.access = access;
    this.work = work;
    Arrays.fill(balances, Transfers.OPENING_BALANCE);
  }

  /** Returns a transfer, which must be drawn before it is used. */
  public Transfer newTransfer() {
    return new Transfer();
  }

  /** Checks the accounts after so many transfers, once none is running. */
  public void validate(long committed, Faults faults) {
    long total = Arrays.stream(balances).sum() + fees.sum();
    validate(balances.length, total, fees.sum(), committed, faults);
  }

  /** Does the same for accounts that are kept elsewhere. Their total includes the fees. */
  public static void validate(
      int accountCount, long total, long fees, long committed, Faults faults) {
    long opening = Transfers.OPENING_BALANCE * accountCount;
    if (total != opening) {
      faults.add("the total is " + total + ", and was " + opening);
    }
    if (fees != committed) {
      faults.add("the fees are " + fees + " after " + committed + " transfers");
    }
  }

  /** One transfer between two accounts. It can be used again, by one thread at a time. */
  public final class Transfer {
    private int from;
    private int to;
    private int amount;
    private long payerBalance;
    private long payeeBalance;

    /** Keeps the work from being optimized away. */
    private long digest;

    private Transfer() {}

    /** Chooses two different accounts and an amount. */
    public Transfer draw(RandomGenerator random) {
      from = random.nextInt(balances.length);
      int other = random.nextInt(balances.length - 1);
      to = other < from ? other : other + 1;
      amount = 1 + random.nextInt(Transfers.MAX_AMOUNT);
      return this;
    }

    /** Replaces the content of {@code keys} with the three accounts. */
    public Keys declareIn(Keys keys) {
      keys.clear().write(from).write(to);
      return access == FeeAccess.ACCUMULATED ? keys.accumulate(FEE_KEY) : keys.write(FEE_KEY);
    }

    /** Runs the transaction's body. */
    public void apply() {
      compute();
      writeBack();
    }

    /** Changes no account, so it may run ahead of the turn. */
    void compute() {
      payerBalance = balances[from] - amount - 1;
      payeeBalance = balances[to] + amount;
      digest = work.applyAsLong(digest + payerBalance);
    }

    void writeBack() {
      balances[from] = payerBalance;
      balances[to] = payeeBalance;
      fees.increment();
    }
  }
}
