package io.qcc.store.procedure;

import io.qcc.store.txn.Declaration;
import io.qcc.store.txn.RowAccess;
import java.time.LocalDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One version of a user's procedure, as the applier takes it. */
public interface Routine {
  /** Prepares one call, with the time in UTC and the seed that its entry gives it. */
  Prepared prepare(List<@Nullable Object> arguments, LocalDateTime time, long seed);

  /**
   * A call with its rows. The work gives its outcome, whose size so counts within its transaction.
   */
  record Prepared(Declaration declared, Work work) {}

  /** The body of a call. */
  interface Work {
    byte[] run(RowAccess rows) throws Exception;
  }

  /** Finds the procedures that a replica has. */
  interface Registry {
    @Nullable Routine find(String name, int version);
  }
}
