package io.qcc.store.disk;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Remembers a store's first failure. After a failed write, nobody knows what the files hold. */
public final class Health {
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  /** Returns what to throw. */
  public UncheckedIOException fail(Throwable cause) {
    failure.compareAndSet(null, cause);
    return refusal();
  }

  public boolean isGood() {
    return failure.get() == null;
  }

  public void check() {
    if (!isGood()) {
      throw refusal();
    }
  }

  public UncheckedIOException refusal() {
    Throwable cause = Objects.requireNonNull(failure.get());
    return new UncheckedIOException(
        "The store has failed, and takes no more commits until it is reopened: "
            + Objects.requireNonNullElse(cause.getMessage(), cause),
        cause instanceof IOException io ? io : new IOException(cause));
  }
}
