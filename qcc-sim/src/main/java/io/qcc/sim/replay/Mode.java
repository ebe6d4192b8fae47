package io.qcc.sim.replay;

import io.qcc.api.Keys;

/** How a transaction uses a key. Two uses conflict if one observes what the other changes. */
enum Mode {
  READ,
  ACCUMULATE,
  WRITE;

  static Mode at(Keys keys, int position) {
    if (keys.isWriteAt(position)) {
      return WRITE;
    }
    return keys.isAccumulateAt(position) ? ACCUMULATE : READ;
  }

  boolean observes() {
    return this != ACCUMULATE;
  }

  boolean changes() {
    return this != READ;
  }

  void declare(long key, Keys keys) {
    if (this == ACCUMULATE) {
      keys.accumulate(key);
    } else {
      keys.add(key, this == WRITE);
    }
  }
}
