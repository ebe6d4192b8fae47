package io.qcc.store.crash;

import io.qcc.store.OrderedLog;
import io.qcc.store.Store;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * All the {@link Worker}s at once on one store. They keep pace with the {@link Script}, so that the
 * amount of work does not depend on the machine's speed.
 */
final class Workload {
  /** The least that {@link Store.Builder} allows, for the pages and for the log. */
  static final long SMALL_BYTES = 1 << 20;

  private static final long GLANCE_NANOS = 1_000_000;

  private final Store store;
  private final Ledger ledger;
  private final Club club;
  private final Path backups;
  private final Consumer<Event> events;

  /** What the auditor and the lookout have reported. */
  private final Set<Operation> shown = ConcurrentHashMap.newKeySet();

  /** The consumer is called on all the threads. */
  Workload(Store store, Path backups, Consumer<Event> events) {
    this.store = store;
    this.ledger = new Ledger(store);
    this.club = new Club(store);
    this.backups = backups;
    this.events = events;
  }

  static void createTables(Store store) throws IOException {
    Ledger.create(store);
    Club.create(store);
  }

  static Path folderOf(Operation backup, Path backups) {
    return backups.resolve("backup-" + backup.number());
  }

  /**
   * Runs to the script's end, unless the store fails.
   *
   * @param done for each worker in turn, the number of operations to leave out
   */
  void run(List<Integer> done) {
    int[] next = done.stream().mapToInt(Integer::intValue).toArray();
    for (int step = next[Worker.SCRIPT.ordinal()]; step < Script.STEPS.size(); step++) {
      Actors actors = new Actors();
      List<Actor<Void>> running = new ArrayList<>();
      for (Worker worker : Worker.values()) {
        List<Operation> share =
            IntStream.range(next[worker.ordinal()], worker.doneAfter(step + 1))
                .mapToObj(number -> new Operation(worker, number))
                .toList();
        next[worker.ordinal()] += share.size();
        running.add(actors.run(worker.name(), () -> perform(worker, share)));
      }
      List<Actor<Void>> others = List.copyOf(running);
      running.add(actors.run(Worker.LOOKOUT.name(), () -> lookOut(others)));
      awaitAll(running);
    }
  }

  private void perform(Worker worker, List<Operation> share) throws IOException {
    if (worker == Worker.REPLICA) {
      replicate(share);
      return;
    } else if (worker == Worker.COURIER) {
      dispatch(share);
      return;
    }
    for (Operation operation : share) {
      events.accept(Event.begun(operation));
      perform(operation);
      events.accept(Event.acknowledged(operation));
    }
  }

  private void perform(Operation operation) throws IOException {
    switch (operation.worker()) {
      case SCRIPT -> Script.run(store, operation.number(), operation.number() + 1);
      case TELLER -> store.run(ledger.rowsOf(operation), txn -> ledger.transfer(txn, operation));
      case HASTY_TELLER ->
          store.runOpportunistically(
              ledger.rowsOf(operation), txn -> ledger.transfer(txn, operation));
      case CLERK -> ledger.raise();
      case LOADER -> ledger.load(operation);
      case REGISTRAR ->
          club.register(operation.number(), () -> events.accept(Event.acknowledged(operation)));
      case USHER -> club.admit(operation.number());
      case MIGRATOR -> club.migrate(operation.number());
      case AUDITOR -> {
        report(ledger.audit());
        report(club.audit().committed());
      }
      case CHECKPOINTER -> store.checkpoint();
      case ARCHIVIST -> store.backUp(folderOf(operation, backups));
      case REPLICA, COURIER, LOOKOUT -> throw new AssertionError("It has no single operations");
    }
  }

  /** It looks once more at the end, when a failed flush has left commits that will be lost. */
  private void lookOut(List<Actor<Void>> others) {
    boolean last = false;
    for (int card = 0; !last; card++) {
      last = others.stream().allMatch(Actor::isDone);
      report(club.glance(card));
      LockSupport.parkNanos(GLANCE_NANOS);
    }
  }

  private void report(Collection<Operation> seen) {
    seen.stream().filter(shown::add).map(Event::acknowledged).forEach(events);
  }

  /** The executor is inline, so the other workers run some of these as they release their rows. */
  private void dispatch(List<Operation> transfers) {
    List<CompletableFuture<Void>> outcomes = new ArrayList<>();
    for (Operation transfer : transfers) {
      events.accept(Event.begun(transfer));
      outcomes.add(
          store
              .callAsync(
                  ledger.chainedRowsOf(transfer),
                  Runnable::run,
                  txn -> {
                    ledger.transfer(txn, transfer);
                    return Event.acknowledged(transfer);
                  })
              .thenAccept(events));
    }
    try {
      CompletableFuture.allOf(outcomes.toArray(CompletableFuture<?>[]::new)).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof StoreFailedException failed ? failed : e;
    }
  }

  /** Some of the entries may have survived a crash, and the log must skip those. */
  private void replicate(List<Operation> entries) {
    List<CompletableFuture<Void>> outcomes = new ArrayList<>();
    try (OrderedLog log = store.ordered(3)) {
      for (Operation entry : entries) {
        events.accept(Event.begun(entry));
        outcomes.add(
            log.submit(entry.number(), ledger.rowsOf(entry), txn -> ledger.transfer(txn, entry))
                .thenRun(() -> events.accept(Event.acknowledged(entry))));
      }
    }
    outcomes.forEach(CompletableFuture::join);
  }

  /** Throws the store's failure only if no worker met anything else. */
  private static void awaitAll(List<Actor<Void>> running) {
    List<Throwable> failures =
        running.stream().map(Actor::failure).filter(Objects::nonNull).toList();
    for (Throwable failure : failures) {
      if (!(failure instanceof StoreFailedException)) {
        throw new AssertionError("A worker failed", failure);
      }
    }
    if (!failures.isEmpty()) {
      throw (StoreFailedException) failures.get(0);
    }
  }
}
