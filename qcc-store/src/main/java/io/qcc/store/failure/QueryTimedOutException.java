package io.qcc.store.failure;

import java.util.concurrent.CancellationException;

/** A statement has reached its time-out. Its SQLSTATE is 57014, as for a cancel. */
public final class QueryTimedOutException extends CancellationException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /** Makes one. */
  public QueryTimedOutException() {
    super("The query timed out");
  }

  @Override
  public String sqlState() {
    return "57014";
  }
}
