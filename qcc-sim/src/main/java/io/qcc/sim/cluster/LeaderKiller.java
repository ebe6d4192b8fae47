package io.qcc.sim.cluster;

import io.qcc.cluster.ClusterClient;
import io.qcc.cluster.ClusterStatus;
import io.qcc.sim.workload.Faults;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Kills the leader at intervals, and starts it again. A kill is put off until the last victim
 * listens and acknowledgements have resumed, so a majority is always left.
 */
final class LeaderKiller {
  private static final long RETRY_MILLIS = 50;

  final Pauses pauses = new Pauses();

  private final LocalCluster cluster;
  private final ClusterClient client;
  private final Faults faults;
  private final CountDownLatch stopped = new CountDownLatch(1);
  private final CountDownLatch ended = new CountDownLatch(1);
  private boolean started;

  /** Written by the killer's thread, and read after {@link #stop}. */
  private int kills;

  LeaderKiller(LocalCluster cluster, ClusterClient client, Faults faults) {
    this.cluster = cluster;
    this.client = client;
    this.faults = faults;
  }

  void start(Duration interval) {
    Thread thread = new Thread(() -> run(interval), "leader-killer");
    thread.setDaemon(true);
    thread.start();
    started = true;
  }

  /** Returns once the last victim listens again. */
  void stop() throws InterruptedException {
    stopped.countDown();
    if (started) {
      ended.await();
    }
  }

  /** Lets the thread end, without waiting for it. */
  void abandon() {
    stopped.countDown();
  }

  int kills() {
    return kills;
  }

  private void run(Duration interval) {
    try {
      long dueNanos = System.nanoTime() + interval.toNanos();
      while (!stopped.await(dueNanos - System.nanoTime(), TimeUnit.NANOSECONDS)) {
        Optional<String> leader = pauses.isPaused() ? Optional.empty() : leader();
        long nowNanos = System.nanoTime();
        if (leader.isPresent() && stopped.getCount() > 0) {
          dueNanos = nowNanos + interval.toNanos();
          cluster.kill(leader.get());
          pauses.begin(nowNanos, System.nanoTime());
          kills++;
          cluster.restart(leader.get());
        } else {
          dueNanos = nowNanos + TimeUnit.MILLISECONDS.toNanos(RETRY_MILLIS);
        }
      }
    } catch (IOException | InterruptedException | RuntimeException e) {
      faults.add("a leader could not be killed and started again: " + e.getMessage());
    } finally {
      ended.countDown();
    }
  }

  private Optional<String> leader() {
    return client.status().nodes().stream()
        .filter(node -> node.role() == ClusterStatus.Role.LEADER)
        .map(ClusterStatus.Node::id)
        .findFirst();
  }
}
