package io.qcc.sim.history;

import io.qcc.api.Keys;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** Makes one client's ordered and asynchronous calls, and gives some of them up. */
final class FutureCalls {
  /** With many more in flight, the blocking transactions would nearly always time out. */
  private static final int WINDOW = 6;

  final List<FutureCall> all = new ArrayList<>();

  private final Torture torture;
  private final SplittableRandom random;

  /** The calls before this index have completed. */
  private int awaited;

  FutureCalls(Torture torture, SplittableRandom random) {
    this.torture = torture;
    this.random = random;
  }

  void submit(Keys keys, Body body) {
    FutureCall call = new FutureCall(body, true, false);
    start(call, keys, copy -> torture.ordered.submit(copy, body::run));
  }

  void callAsync(Keys keys, Body body) {
    FutureCall call = new FutureCall(body, false, random.nextInt(40) == 0);
    Executor executor = call.watching(anyExecutor());
    start(call, keys, copy -> torture.scheduler.callAsync(copy, executor, body::run));
  }

  /** The body reads at once, and its stage commits on any executor once the gate has opened. */
  void composeAsync(Keys keys, Body body, CompletableFuture<Void> gate) {
    FutureCall call = new FutureCall(body, false, random.nextInt(40) == 0);
    Executor executor = call.watching(anyExecutor());
    Executor committer = anyExecutor();
    boolean failsAtOnce = body.failure != null && random.nextBoolean();
    Callable<CompletionStage<Object>> staged =
        () -> {
          body.start();
          body.read();
          if (failsAtOnce) {
            throw body.failure;
          }
          return gate.thenApplyAsync(open -> commit(body), committer);
        };
    start(
        call,
        keys,
        copy ->
            torture.flaw == Flaw.STAGES_NOT_AWAITED
                ? torture.scheduler.callAsync(copy, executor, staged).thenCompose(stage -> stage)
                : torture.scheduler.composeAsync(copy, executor, staged));
  }

  /** Sometimes gives up a call that has waited a while, and waits until few are in flight. */
  void tend() {
    if (awaited < all.size() && random.nextInt(20) == 0) {
      all.get(random.nextInt(awaited, all.size())).giveUp(random);
    }
    while (all.size() - awaited > WINDOW) {
      all.get(awaited++).await();
    }
  }

  private void start(FutureCall call, Keys keys, Function<Keys, CompletableFuture<Object>> caller) {
    CompletableFuture<Object> future;
    if (torture.flaw == Flaw.CALLS_REORDERED) {
      future =
          CompletableFuture.completedFuture(Keys.create().addAll(keys))
              .thenComposeAsync(caller, anyExecutor());
    } else {
      future = caller.apply(keys);
    }
    if (torture.flaw == Flaw.CALLS_REPEATED) {
      future = caller.apply(keys);
    } else if (torture.flaw == Flaw.CANCELLING_IGNORED) {
      future = future.thenApply(result -> result);
    } else if (torture.flaw == Flaw.FAILURES_SWALLOWED) {
      future = future.exceptionally(failure -> call.body);
    }
    call.follow(future, torture.outcomeFaults);
    all.add(call);
    if (random.nextInt(12) == 0) {
      call.giveUp(random);
    }
  }

  private Executor anyExecutor() {
    return torture.executors.get(random.nextInt(torture.executors.size()));
  }

  private static Object commit(Body body) {
    try {
      return body.commit();
    } catch (IOException planned) {
      throw new CompletionException(planned);
    }
  }
}
