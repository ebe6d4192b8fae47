package io.qcc.store.function;

import io.qcc.store.expr.Meter;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Upper and lower case. The JDK takes quadratic time on letters that change their length or depend
 * on their neighbours, and cannot be stopped, so a long string is converted in pieces.
 */
final class LetterCase {
  private static final int PIECE_CHARS = 256;

  /**
   * A Greek sigma's lower case depends on whether it ends a word, so a piece sees past its ends.
   */
  private static final int CONTEXT_CHARS = 32;

  private LetterCase() {}

  static String upper(String text, Meter meter) {
    String ascii = flipAscii(text, 'a');
    return ascii != null ? ascii : convert(text, piece -> piece.toUpperCase(Locale.ROOT), meter);
  }

  static String lower(String text, Meter meter) {
    String ascii = flipAscii(text, 'A');
    return ascii != null ? ascii : convert(text, piece -> piece.toLowerCase(Locale.ROOT), meter);
  }

  /**
   * Changes the case of the 26 letters from some first one, several times as fast as the JDK does.
   * It returns null unless the text is all ASCII.
   */
  private static @Nullable String flipAscii(String text, char first) {
    // Any other character takes several bytes, but for half a surrogate pair, which becomes a '?'.
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    if (bytes.length != text.length()) {
      return null;
    }
    int flipped = 0;
    for (int i = 0; i < bytes.length; i++) {
      int letter = bytes[i];
      if (letter == '?' && text.charAt(i) != '?') {
        return null;
      }
      int flip = (((first - 1 - letter) & (letter - first - 26)) >> 31) & ('a' - 'A');
      bytes[i] = (byte) (letter ^ flip);
      flipped |= flip;
    }
    return flipped == 0 ? text : new String(bytes, StandardCharsets.ISO_8859_1);
  }

  private static String convert(String text, UnaryOperator<String> conversion, Meter meter) {
    if (text.length() <= PIECE_CHARS) {
      return conversion.apply(text);
    }
    StringBuilder result = new StringBuilder(text.length());
    for (int start = 0; start < text.length(); ) {
      int end = boundary(text, start + PIECE_CHARS);
      int from = boundary(text, start - CONTEXT_CHARS);
      int to = boundary(text, end + CONTEXT_CHARS);
      String wide = conversion.apply(text.substring(from, to));
      int before = conversion.apply(text.substring(from, start)).length();
      int after = conversion.apply(text.substring(end, to)).length();
      result.append(wide, before, wide.length() - after);
      meter.spend(to - from);
      start = end;
    }
    return result.toString();
  }

  /** Returns the nearest place that is within the text, and splits no surrogate pair. */
  private static int boundary(String text, int wanted) {
    int place = Math.max(0, Math.min(text.length(), wanted));
    return place > 0 && place < text.length() && Character.isLowSurrogate(text.charAt(place))
        ? place - 1
        : place;
  }
}
