package io.qcc.store.window;

/** For each place a range of places, from its start up to, but without, its end. */
final class Ranges {
  private final int[] starts;
  private final int[] ends;

  /** A range is empty if its end does not lie after its start. */
  Ranges(int[] starts, int[] ends) {
    this.starts = starts;
    this.ends = ends;
  }

  int start(int place) {
    return starts[place];
  }

  int end(int place) {
    return Math.max(starts[place], ends[place]);
  }

  int length(int place) {
    return end(place) - starts[place];
  }

  /** Whether a place has the range of the one before it, and so its result. */
  boolean repeats(int place) {
    return place > 0 && starts[place] == starts[place - 1] && ends[place] == ends[place - 1];
  }
}
