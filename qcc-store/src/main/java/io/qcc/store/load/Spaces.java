package io.qcc.store.load;

/** Evens out the many spaces that formatters put into numbers and dates. */
final class Spaces {
  private Spaces() {}

  /**
   * Returns a field with no space at its ends, and one ASCII space for each run of spaces of any
   * width within it. It drops what has no width, such as a mark of direction.
   */
  static String normalize(String field) {
    String text = field.strip();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c > '~' || (c == ' ' && text.charAt(i + 1) == ' ')) {
        return rewritten(text);
      }
    }
    return text;
  }

  private static String rewritten(String text) {
    StringBuilder even = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (!Character.isSpaceChar(c)) {
        if (Character.getType(c) != Character.FORMAT) {
          even.append(c);
        }
      } else if (!even.isEmpty() && even.charAt(even.length() - 1) != ' ') {
        even.append(' ');
      }
    }
    return even.toString().strip();
  }
}
