package io.qcc.store.csv;

import io.qcc.store.sqlstate.Refusal;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of a file's layout. Whatever is null is found out from the file.
 *
 * @param skipLines the number of lines above the header
 */
public record CsvHints(
    @Nullable Character delimiter, @Nullable Charset encoding, @Nullable Integer skipLines) {
  public static final CsvHints NONE = new CsvHints(null, null, null);

  public CsvHints {
    if (delimiter != null && "\"\r\n".indexOf(delimiter) >= 0) {
      throw Refusal.INVALID_ARGUMENT.of("The delimiter cannot be a quote or a line end");
    } else if (skipLines != null && skipLines < 0) {
      throw Refusal.INVALID_ARGUMENT.of("The lines to skip cannot be negative");
    }
  }
}
