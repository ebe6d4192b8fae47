package io.qcc.examples;

import io.qcc.epoch.EpochCell;
import io.qcc.epoch.EpochDomain;
import io.qcc.epoch.Guard;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** A table in a pooled buffer, which is reused once no reader can be looking at it. */
final class PooledBuffers {
  private PooledBuffers() {}

  public static void main(String[] args) {
    Queue<ByteBuffer> pool = new ConcurrentLinkedQueue<>();
    try (EpochDomain domain = EpochDomain.create()) {
      EpochCell<ByteBuffer> rates = new EpochCell<>(domain, pool::add);
      rates.set(load(108));

      try (Guard guard = domain.enter()) {
        ByteBuffer table = Objects.requireNonNull(rates.get(guard));
        rates.set(load(109)); // any thread may replace it meanwhile
        System.out.print(table.getInt(0)); // still 108, and not back in the pool
      }
    }
    System.out.println(" " + pool.size());
  }

  private static ByteBuffer load(int rate) {
    return ByteBuffer.allocateDirect(Integer.BYTES).putInt(0, rate);
  }
}
