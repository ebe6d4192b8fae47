package io.qcc.store.failure;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;

/**
 * The store could not read or write its files, or met a limit of the JVM within a commit, and takes
 * no more commits until it is reopened. A commit that throws this may or may not be there then, but
 * never in part. Its SQLSTATE is 58030.
 */
public final class StoreFailedException extends UncheckedIOException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /**
   * Makes one.
   *
   * @param cause the store's first failure
   */
  public StoreFailedException(Throwable cause) {
    super(
        "The store has failed, and takes no more commits until it is reopened: "
            + Objects.requireNonNullElse(cause.getMessage(), cause),
        cause instanceof IOException io ? io : new IOException(cause));
  }

  @Override
  public String sqlState() {
    return "58030";
  }
}
