package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the one deadlock that the protocol cannot rule out: a thread that leaves a transaction open
 * and then waits for it, directly or through others. Only a thread that has another transaction
 * open ever runs this search.
 */
final class SelfDeadlockDetector {
  private SelfDeadlockDetector() {}

  /**
   * Throws if a running transaction of this thread conflicts with the keys, even if it is not the
   * first one in the way.
   */
  static void refuseHeldKeys(Engine engine, ThreadContext context, Claim own, DeclaredKeys keys) {
    KeyDetails details = Objects.requireNonNull(own.details());
    Walks walks = new Walks();
    engine.queues.addWalks(keys, walks);
    engine.ranges.addWalks(details, walks);
    // These walks belong to no claim, so that they do not stop at the entries of the waiting one.
    Claim nobody = new Claim(null, KeyDetails.NONE);
    for (Entry from = walks.current(); from != null; from = walks.current()) {
      Entry rival = from.firstRival(nobody, keys, details);
      if (rival != null && rival.owner.context == context && rival.owner.isRunning()) {
        throw failure();
      }
      walks.moveTo(rival == null ? null : rival.livePrev());
      if (rival != null && rival.owner instanceof Crowd crowd) {
        walks.add(crowd.newestMember());
      }
    }
  }

  /**
   * Follows the chain of waits from {@code blocker}, and throws if it leads to one of this thread's
   * own transactions.
   */
  static void refuse(ThreadContext context, Claim blocker) {
    List<Claim> chain = new ArrayList<>();
    Set<Claim> seen = new HashSet<>();
    for (Claim at = blocker; at != null && seen.add(at); at = awaitedBy(at)) {
      chain.add(at);
      if (at.context == context) {
        // The links were read at different moments. But a wait lasts until its target is DONE or
        // the waiter gives up, so if no claim is DONE even now, they all hold together.
        if (chain.stream().noneMatch(Claim::isDone)) {
          throw failure();
        }
        return;
      }
    }
  }

  private static IllegalStateException failure() {
    return new IllegalStateException(
        "This thread would wait for a transaction that it holds itself: finish or close"
            + " that one first, or declare all keys in one transaction");
  }

  private static @Nullable Claim awaitedBy(Claim claim) {
    if (claim instanceof Crowd) {
      return claim.representative();
    }
    ThreadContext owner = claim.context;
    Claim parkedOn = owner == null ? null : owner.parkedOn;
    if (parkedOn != null) {
      return parkedOn;
    }
    Conflict conflict = claim.blocker;
    return conflict == null ? null : conflict.claim;
  }
}
