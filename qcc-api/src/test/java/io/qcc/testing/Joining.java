package io.qcc.testing;

import java.util.ArrayList;
import java.util.List;

/** Plain threads, for a model checker that must see every start and join. */
public final class Joining {
  private Joining() {}

  public static void runAll(List<Runnable> tasks) {
    List<Thread> threads = new ArrayList<>();
    tasks.forEach(task -> threads.add(new Thread(task)));
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        throw new AssertionError(e);
      }
    }
  }
}
