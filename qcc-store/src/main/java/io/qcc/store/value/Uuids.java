package io.qcc.store.value;

import java.util.HexFormat;
import java.util.UUID;
import java.util.regex.Pattern;

/** Orders and parses UUIDs as PostgreSQL does, which is not as {@link UUID} does. */
final class Uuids {
  private static final Pattern DIGITS = Pattern.compile("(?:\\p{XDigit}{4}-?){7}\\p{XDigit}{4}");

  private Uuids() {}

  /** Compares as the texts do. {@link UUID#compareTo} would put those from 8 to f first. */
  static int compare(UUID left, UUID right) {
    int order = Long.compareUnsigned(left.getMostSignificantBits(), right.getMostSignificantBits());
    return order != 0
        ? order
        : Long.compareUnsigned(left.getLeastSignificantBits(), right.getLeastSignificantBits());
  }

  /**
   * Parses 32 hexadecimal digits, which may be in braces, and have a hyphen after any four. {@link
   * UUID#fromString} would also take {@code 1-2-3-4-5}.
   */
  static UUID parse(String text) {
    String stripped = text.strip();
    boolean inBraces = stripped.startsWith("{") && stripped.endsWith("}");
    String bare = inBraces ? stripped.substring(1, stripped.length() - 1) : stripped;
    if (!DIGITS.matcher(bare).matches()) {
      throw new IllegalArgumentException("A UUID has 32 hexadecimal digits");
    }
    String digits = bare.replace("-", "");
    return new UUID(
        HexFormat.fromHexDigitsToLong(digits, 0, 16),
        HexFormat.fromHexDigitsToLong(digits, 16, 32));
  }
}
