package io.qcc.bench.jmh;

import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import io.qcc.sim.workload.Work;
import io.qcc.sim.workload.Workload;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The {@code booking} workload, on ranges or under one lock for the room. */
@State(Scope.Benchmark)
public class BookingBenchmark extends WorkloadBenchmark {
  private static final KeySpace ROOM = KeySpace.named("room");

  /** What keeps the bookings apart. */
  public enum Control {
    QCC,
    ROOM_LOCK
  }

  @Param public Control control = Control.QCC;

  /** The number of threads. */
  @Param("2")
  public int clients;

  /** A finer unit of time makes the same spans wider ranges. */
  @Param("1")
  public long keysPerMinute;

  @Param("0")
  public long workSteps;

  @Override
  Workload open() {
    Bookings.Exclusion exclusion =
        switch (control) {
          case QCC -> new Ranges(Qcc.create(), keysPerMinute);
          case ROOM_LOCK -> new RoomLock(new ReentrantLock());
        };
    return new Bookings(exclusion, clients, new Work(workSteps)::perform);
  }

  private record Ranges(Scheduler scheduler, long keysPerMinute) implements Bookings.Exclusion {
    @Override
    public Bookings.Guard newGuard() {
      Keys keys = Keys.create();
      return (start, end, body) ->
          scheduler.run(
              keys.clear().writeRange(ROOM, start * keysPerMinute, end * keysPerMinute), body);
    }

    @Override
    public void close() {
      scheduler.close();
    }
  }

  private record RoomLock(Lock lock) implements Bookings.Exclusion {
    @Override
    public Bookings.Guard newGuard() {
      return (start, end, body) -> {
        lock.lock();
        try {
          body.run();
        } finally {
          lock.unlock();
        }
      };
    }
  }
}
