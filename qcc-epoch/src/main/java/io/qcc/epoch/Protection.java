package io.qcc.epoch;

/** What a container asks for as proof that its caller may read: a guard, or an online reader. */
public abstract sealed class Protection permits Guard, QuiescentReader {
  final Participant participant;
  final EpochDomain domain;
  private final Thread thread = Thread.currentThread();

  /** Whether the guard is open, or the reader online. Confined to the thread. */
  boolean open;

  Protection(Participant participant) {
    this.participant = participant;
    this.domain = participant.domain;
  }

  /**
   * Keeps one object from being reclaimed after this protection has ended, without holding up
   * others. That holds for objects that are removed from a container, or passed to {@link
   * EpochDomain#retire}.
   *
   * @param <T> its type
   * @param object an object that was reached under this protection
   * @return the pin, which any thread may close
   */
  public final <T> Pin<T> pin(T object) {
    requireFor(domain);
    return domain.pins.pin(object);
  }

  final void requireFor(EpochDomain wanted) {
    if (!open || domain != wanted || thread != Thread.currentThread()) {
      throw new IllegalStateException(
          "Reading needs an open guard, or an online reader, of this thread and this domain");
    }
  }

  final void requireOwnThread() {
    if (thread != Thread.currentThread()) {
      throw new IllegalStateException(
          "A guard or a reader belongs to the thread that made it, " + thread.getName());
    }
  }
}
