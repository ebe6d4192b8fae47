package io.qcc.store;

import org.jspecify.annotations.Nullable;

/**
 * A transaction that a {@link ProcedureLog} calls by name. Every replica runs it, so both methods
 * must be deterministic: they may use the call and the workspace, and nothing else that can differ,
 * such as a clock, a field that changes, or the order of a hash set. They may run on any thread.
 */
public interface Procedure {
  /**
   * {@return all that the call reads and writes} It follows from the arguments, since no row can be
   * read here.
   *
   * @param call the arguments
   */
  Rows rows(Invocation call);

  /**
   * Does the work, which is committed unless this throws.
   *
   * @param txn the declared rows
   * @param call the arguments, the time and the random numbers
   * @return null, a value that an argument could be, or a {@link Result}; of at most 1 MiB
   * @throws Exception to fail the call, whose caller then gets a {@link
   *     io.qcc.store.failure.CallFailedException}
   */
  @Nullable Object run(Workspace txn, Invocation call) throws Exception;
}
