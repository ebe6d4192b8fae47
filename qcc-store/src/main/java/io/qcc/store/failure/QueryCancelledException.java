package io.qcc.store.failure;

import java.util.concurrent.CancellationException;

/** A statement was cancelled, or its thread was interrupted. Its SQLSTATE is 57014. */
public final class QueryCancelledException extends CancellationException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /** Makes one. */
  public QueryCancelledException() {
    super("The query was cancelled");
  }

  @Override
  public String sqlState() {
    return "57014";
  }
}
