package io.qcc.store.load;

import io.qcc.store.csv.Message;
import org.jspecify.annotations.Nullable;

/** Says that a field does not fit its column, in words that may recommend a setting. */
final class Misfit extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final Message message;

  Misfit(Message message, @Nullable Throwable cause) {
    super(message.toString(), cause);
    this.message = message;
  }

  /** Returns the message of any failure, with its settings if it has some. */
  static Message messageOf(RuntimeException failure) {
    return failure instanceof Misfit misfit
        ? misfit.message
        : Message.of(String.valueOf(failure.getMessage()));
  }
}
