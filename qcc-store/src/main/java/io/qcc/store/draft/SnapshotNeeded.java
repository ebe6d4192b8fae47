package io.qcc.store.draft;

/** Thrown by a draft that reads more than a view is meant for. The draft is then of no use. */
public final class SnapshotNeeded extends RuntimeException {
  private static final long serialVersionUID = 1;

  public SnapshotNeeded() {
    super(null, null, false, false);
  }
}
