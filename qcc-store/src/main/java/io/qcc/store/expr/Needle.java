package io.qcc.store.expr;

/**
 * A string to search for. {@link String#indexOf} can take the product of the two lengths and cannot
 * be stopped, so it is given only a short head, and the rest is compared under a meter. Immutable.
 */
public final class Needle {
  private static final int MAX_HEAD_CHARS = 16;

  private final String text;
  private final String head;

  public Needle(String text) {
    this.text = text;
    this.head = text.length() <= MAX_HEAD_CHARS ? text : text.substring(0, MAX_HEAD_CHARS);
  }

  public String text() {
    return text;
  }

  /** Returns the length in chars. */
  public int length() {
    return text.length();
  }

  /** Returns the index of the first char of its first occurrence at or after an index, or -1. */
  public int indexIn(String haystack, int from, Meter meter) {
    int at = haystack.indexOf(head, from);
    while (at >= 0 && text.length() > MAX_HEAD_CHARS && !haystack.startsWith(text, at)) {
      meter.spend(text.length());
      at = haystack.indexOf(head, at + 1);
    }
    meter.spend((at < 0 ? haystack.length() : at) - from);
    return at;
  }
}
