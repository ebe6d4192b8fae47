package io.qcc.store.crash;

/** The threads of the {@link Workload}, each with its pace: so many operations in so many steps. */
enum Worker {
  /** Runs the steps of the {@link Script}. */
  SCRIPT(1, 1),
  /** Runs Java bodies that wait for their rows. */
  TELLER(8, 1),
  /** Runs Java bodies that compute while they wait. */
  HASTY_TELLER(8, 1),
  /** Applies an ordered log, whose entries commit in any order. */
  REPLICA(12, 1),
  /** Updates every account with SQL. */
  CLERK(2, 1),
  /** Appends CSV files to the journal. */
  LOADER(1, 1),
  /** Reads snapshots. What one has shown counts as acknowledged. */
  AUDITOR(1, 1),
  /** Checkpoints seldom, so that most crashes leave several steps in the log. */
  CHECKPOINTER(1, 5),
  /** Makes backups. */
  ARCHIVIST(1, 2),
  /** Makes asynchronous calls, and waits for none until it has made them all. */
  COURIER(6, 1),
  /** Races two appends of one unique value, each with an accumulation. */
  REGISTRAR(3, 1),
  /** Changes a prefix with SQL inside a body, and generates a key that leaves no row. */
  USHER(3, 1),
  /** Alters the table that those two append to. */
  MIGRATOR(1, 4),
  /** Runs short queries until the others have ended. What one has shown counts as acknowledged. */
  LOOKOUT(0, 1);

  private final int operations;
  private final int steps;

  Worker(int operations, int steps) {
    this.operations = operations;
    this.steps = steps;
  }

  /** Returns how many operations it has done when the script has done this many steps. */
  int doneAfter(int scriptSteps) {
    return scriptSteps * operations / steps;
  }

  /** Whether its operations are transactions, which a recovered store shows or lacks. */
  boolean writes() {
    return this != AUDITOR && this != LOOKOUT && this != CHECKPOINTER && this != ARCHIVIST;
  }
}
