package io.qcc.store.crash;

/** The nth thing that one of the {@link Workload}'s workers does, counted from 0. */
record Operation(Worker worker, int number) {
  @Override
  public String toString() {
    return worker + " " + number;
  }
}
