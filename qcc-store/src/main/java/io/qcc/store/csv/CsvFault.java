package io.qcc.store.csv;

import io.qcc.store.failure.InvalidFileException;
import org.jspecify.annotations.Nullable;

/**
 * A fault in a file's content. It keeps its {@link Message}, so that the command can word the
 * settings in its own way; users see only the exported superclass.
 */
public final class CsvFault extends InvalidFileException {
  private static final long serialVersionUID = 1;

  private final Message message;

  /** Makes a fault that does not name the file yet. {@link CsvFile} adds the file and the line. */
  CsvFault(Message message) {
    this(message, 0, null);
  }

  CsvFault(Message message, long line, @Nullable Throwable cause) {
    super(message.toString(), line, cause);
    this.message = message;
  }

  public Message message() {
    return message;
  }
}
