package io.qcc.engine;

import io.qcc.api.keys.Mode;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The crowds that one claim belongs to. A crowd ends only if each member leaves exactly once, so no
 * call, at which the stack could overflow, comes between a step and its record. Reused, and
 * confined to one thread at a time.
 */
final class Memberships {
  private static final Crowd[] NONE = {};

  private @Nullable Crowd[] crowds = NONE;
  private int count;

  /** Whether the claim has been counted as leaving the last of its crowds. */
  private boolean leftLast;

  boolean tryJoin(Crowd crowd, Claim own, long key, Mode mode) {
    makeRoom();
    boolean joined = crowd.tryJoin(own, key, mode);
    if (joined) {
      crowds[count++] = crowd;
    }
    return joined;
  }

  /** Returns a new crowd whose only member is the claim. */
  Crowd foundCrowd(Claim own, long key, Mode mode) {
    makeRoom();
    Crowd crowd = new Crowd(own, key, mode);
    crowds[count++] = crowd;
    return crowd;
  }

  /**
   * Leaves crowds until one has no member left, and returns that; or null once all are left. It
   * returns the same crowd again until {@link #forgetLast} is called.
   */
  @Nullable Crowd leaveUntilOneEnds() {
    while (count > 0) {
      Crowd crowd = Objects.requireNonNull(crowds[count - 1]);
      if (!leftLast) {
        crowd.countLeaving();
        leftLast = true;
      }
      if (crowd.tryEnd()) {
        return crowd;
      }
      forgetLast();
    }
    return null;
  }

  /** Forgets the last crowd, towards which the claim has no duty left. */
  void forgetLast() {
    crowds[--count] = null;
    leftLast = false;
  }

  private void makeRoom() {
    if (count == crowds.length) {
      crowds = Arrays.copyOf(crowds, Math.max(2, 2 * count));
    }
  }
}
