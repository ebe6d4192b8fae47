package io.qcc.api.keys;

import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Writes keys and names for a person to read: short, and on one line whatever they hold. */
public final class Labels {
  private static final int MAX_CHARS = 100;

  private Labels() {}

  static String ofKey(long id, @Nullable Object source) {
    if (source == null) {
      return Long.toString(id);
    } else if (source instanceof Space space) {
      return space.describe(id);
    } else if (source instanceof String text) {
      return quoted(text);
    } else if (source instanceof byte[] bytes) {
      return plain("0x" + HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, MAX_CHARS)));
    }
    try {
      return plain(source.toString());
    } catch (RuntimeException e) {
      // The object belongs to a running transaction, which may be changing it.
      return source.getClass().getName();
    }
  }

  public static String quoted(String text) {
    return '"' + plain(text).replace("\"", "\\\"") + '"';
  }

  public static String plain(String text) {
    StringBuilder label = new StringBuilder();
    text.codePoints()
        .limit(MAX_CHARS)
        .forEach(
            point -> {
              if (isInvisible(point)) {
                label.append(String.format("\\u%04x", point));
              } else {
                label.appendCodePoint(point);
              }
            });
    return text.codePoints().skip(MAX_CHARS).findAny().isPresent()
        ? label + "..."
        : label.toString();
  }

  private static boolean isInvisible(int point) {
    int type = Character.getType(point);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }
}
