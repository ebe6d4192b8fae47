package io.qcc.sim.client;

import io.qcc.store.command.ClientSession;
import java.io.IOException;
import java.util.List;

/** A session with whatever the user has named as DB, which is a folder or a cluster. */
public interface Client extends ClientSession {
  /** Runs a query at once, even where {@link #execute} would put it off until COMMIT. */
  Reply lookUp(String query, Limits limits) throws IOException;

  /** Returns the replies, not yet taken, of the statements that were put off until a COMMIT. */
  List<Reply> takeDeferred();

  /** Lets other processes have the store until the next call, unless a transaction is open. */
  void release() throws IOException;
}
