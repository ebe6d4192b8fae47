package io.qcc.cluster;

import org.jspecify.annotations.Nullable;

/** The cluster has not answered in time, as when it has no quorum. */
public final class ClusterUnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Whether the request may have taken effect. */
  private final boolean outcomeUnknown;

  ClusterUnavailableException(String why, boolean outcomeUnknown, @Nullable Throwable cause) {
    super(
        why
            + TlsFailures.hintFor(cause)
            + (outcomeUnknown
                ? ". The outcome is unknown: it may have been applied, or may be yet"
                : ". Nothing was changed"),
        cause);
    this.outcomeUnknown = outcomeUnknown;
  }

  /**
   * {@return whether the request may have been applied, or may be yet} If so, it is safe to repeat
   * a call only with the same request id.
   */
  public boolean isOutcomeUnknown() {
    return outcomeUnknown;
  }
}
