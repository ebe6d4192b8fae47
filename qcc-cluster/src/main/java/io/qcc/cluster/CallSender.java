package io.qcc.cluster;

import io.qcc.store.CallBatch;
import io.qcc.store.Outcome;
import io.qcc.store.ProcedureCall;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * Sends a client's calls in batches, from one thread. Thread-safe.
 *
 * <p>One batch is in flight, and the next takes all that was queued meanwhile. So a lone call
 * leaves at once, batches grow with the load, and calls keep their order.
 *
 * <p>Every attempt sends the same batch, whose id the stores remember with its outcomes, but is a
 * new request to Ratis. So Ratis's retry cache, which forgets, never answers. Calls are queued in
 * the order of their deadlines, so only the head of a queue can be due.
 */
final class CallSender implements AutoCloseable {
  private static final int QUEUE_BYTES = 64 << 20;
  private static final int MIN_WEIGHT = 1 << 10;

  /** A store drops a batch's results past 16 MiB, so batches are sized for half of that. */
  private static final long REPLY_BYTES = 8 << 20;

  /** A batch may have this many calls however small the last was. Past that it can only double. */
  private static final int CALLS_AFTER_LULL = 1 << 10;

  /** How long a batch outlives its calls' deadlines, which covers the skew of nodes' clocks. */
  private static final Duration EXPIRY_MARGIN = Duration.ofMinutes(1);

  private final Router router;
  private final Executor callbacks;
  private final boolean reliesOnRetryCache;
  private final Semaphore room = new Semaphore(QUEUE_BYTES);
  private final Thread thread = Threads.named("qcc-client-sender").newThread(this::loop);
  private final CountDownLatch ended = new CountDownLatch(1);

  // These are guarded by the queue.
  private final Deque<PendingCall> queue = new ArrayDeque<>();
  private boolean closed;

  /** The calls of the batch in flight that have not ended. Only the sending thread uses it. */
  private final Deque<PendingCall> inFlight = new ArrayDeque<>();

  /** The limit on the next batch, at first for results of 1 MiB. Only that thread uses it too. */
  private long maxCalls = REPLY_BYTES >> 20;

  CallSender(Router router, Executor callbacks, boolean reliesOnRetryCache) {
    this.router = router;
    this.callbacks = callbacks;
    this.reliesOnRetryCache = reliesOnRetryCache;
    thread.start();
  }

  /** Queues a call, and waits up to the time-out while the queue is full. */
  PendingCall submit(ProcedureCall call, @Nullable CompletableFuture<@Nullable Object> future) {
    int weight = Math.max(MIN_WEIGHT, call.bytes());
    if (!room.tryAcquire(weight) && !awaitRoom(weight)) {
      PendingCall refused = new PendingCall(call, 0, 0, future);
      refused.fail(new ClusterUnavailableException("The client's queue is full", false, null));
      refused.deliver();
      return refused;
    }
    PendingCall pending;
    boolean wasEmpty;
    synchronized (queue) {
      if (closed) {
        room.release(weight);
        throw new IllegalStateException("The client is closed");
      }
      pending = new PendingCall(call, router.newDeadline(), weight, future);
      wasEmpty = queue.isEmpty();
      queue.add(pending);
    }
    if (wasEmpty) {
      LockSupport.unpark(thread);
    }
    return pending;
  }

  /** Refuses new calls, and waits until the accepted ones have ended. */
  @Override
  public void close() {
    synchronized (queue) {
      closed = true;
    }
    LockSupport.unpark(thread);
    Threads.await(ended);
  }

  private boolean awaitRoom(int weight) {
    try {
      return room.tryAcquire(
          weight, router.newDeadline() - System.nanoTime(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void loop() {
    for (PendingCall first = awaitCall(); first != null; first = awaitCall()) {
      try {
        Router.Leader leader = router.leader(first.deadline, this::expire);
        expire();
        if (leader != null) {
          sendBatch(leader);
        }
      } catch (RuntimeException | Error e) {
        // The thread goes on, or the other callers would wait for ever.
        List<PendingCall> lost = List.copyOf(inFlight);
        inFlight.clear();
        lost.forEach(c -> c.fail(new ClusterUnavailableException("Sending failed", true, e)));
        deliver(lost);
        expire();
      }
    }
    ended.countDown();
  }

  private @Nullable PendingCall awaitCall() {
    while (true) {
      synchronized (queue) {
        if (!queue.isEmpty() || closed) {
          return queue.peek();
        }
      }
      Thread.interrupted();
      LockSupport.park(this);
    }
  }

  private void sendBatch(Router.Leader first) {
    List<ProcedureCall> calls = takeBatch();
    if (calls.isEmpty()) {
      return;
    }
    long deadline = inFlight.getLast().deadline;
    Instant expires = first.now().plusNanos(deadline - System.nanoTime()).plus(EXPIRY_MARGIN);
    Message batch = Wire.of(Wire.CALLS, CallBatch.of(calls, expires).toBytes());
    long callId = NodeLink.newCallId();
    for (Router.Leader to = first; to != null; to = router.findLeader(deadline, this::expire)) {
      ByteString reply =
          router.await(to.link(), to.link().write(batch, callId), deadline, this::expire);
      if (reply != null) {
        fitNextBatch(calls.size(), reply.size());
        finish(Outcome.fromBytes(Wire.body(reply, 0)), calls.size());
        return;
      } else if (reliesOnRetryCache) {
        batch = Wire.of(Wire.CALLS, CallBatch.of(calls, expires).toBytes());
      } else {
        callId = NodeLink.newCallId();
      }
      expire();
    }
    expire();
  }

  /** Expects the next results to be as large as the last. */
  private void fitNextBatch(int calls, int replyBytes) {
    int most = Math.min(CallBatch.MAX_CALLS, Math.max(CALLS_AFTER_LULL, 2 * calls));
    maxCalls = Math.max(1, Math.min(most, REPLY_BYTES * calls / replyBytes));
  }

  private List<ProcedureCall> takeBatch() {
    List<ProcedureCall> calls = new ArrayList<>();
    synchronized (queue) {
      int bytes = 0;
      while (!queue.isEmpty() && calls.size() < maxCalls) {
        bytes += queue.getFirst().call.bytes();
        if (bytes > CallBatch.MAX_BYTES && !calls.isEmpty()) {
          break;
        }
        inFlight.add(queue.remove());
        calls.add(inFlight.getLast().call);
      }
    }
    return calls;
  }

  private void finish(List<Outcome> outcomes, int sent) {
    if (outcomes.size() != sent) {
      throw new IllegalStateException(outcomes.size() + " outcomes came for " + sent + " calls");
    }
    List<PendingCall> answered = List.copyOf(inFlight);
    inFlight.clear();
    int expired = sent - answered.size();
    for (int i = 0; i < answered.size(); i++) {
      answered.get(i).end(outcomes.get(expired + i));
    }
    deliver(answered);
  }

  /** Fails the calls that are due. One that is still queued has never been sent. */
  private void expire() {
    List<PendingCall> due = new ArrayList<>();
    failDue(inFlight, true, due);
    synchronized (queue) {
      failDue(queue, false, due);
    }
    deliver(due);
  }

  private void failDue(Deque<PendingCall> calls, boolean wereSent, List<PendingCall> due) {
    while (!calls.isEmpty() && Threads.isPast(calls.getFirst().deadline)) {
      PendingCall call = calls.remove();
      call.fail(router.unavailable(wereSent));
      due.add(call);
    }
  }

  /** A call holds its room until it is delivered, so slow callbacks slow the callers down. */
  private void deliver(List<PendingCall> calls) {
    Runnable delivery =
        () -> {
          for (PendingCall call : calls) {
            room.release(call.weight);
            call.deliver();
          }
        };
    if (calls.stream().anyMatch(call -> call.future != null)) {
      callbacks.execute(delivery);
    } else {
      delivery.run();
    }
  }
}
