package io.qcc.sim.history;

import java.util.List;
import java.util.stream.Stream;

/**
 * Reads histories that are written by hand. A transaction is its start and end, and then what it
 * saw: a0 reads 0 in row a, A0 writes over it, and +a0 accumulates on top of it.
 */
final class Histories {
  private Histories() {}

  static List<Trace> parse(String history) {
    return Stream.of(history.split("; ")).map(Histories::trace).toList();
  }

  private static Trace trace(String text) {
    String[] words = text.split(" ");
    int[] accesses = new int[words.length - 2];
    int[] seen = new int[accesses.length];
    for (int i = 0; i < accesses.length; i++) {
      String word = words[i + 2];
      char row = word.charAt(word.length() - 2);
      int mode = Character.isUpperCase(row) ? Trace.WRITE : Trace.READ;
      accesses[i] =
          Trace.access(Character.toLowerCase(row), word.startsWith("+") ? Trace.ACCUMULATE : mode);
      seen[i] = word.charAt(word.length() - 1) - '0';
    }
    return new Trace(text, 1, Long.parseLong(words[0]), Long.parseLong(words[1]), accesses, seen);
  }
}
