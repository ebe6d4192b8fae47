package io.qcc.store.explain;

import java.util.ArrayList;
import java.util.List;

/** Indented lines. */
final class Outline {
  /** Deeper lines are indented no further, so that a plan's size follows its operators. */
  private static final int MAX_DEPTH = 100;

  final List<String> lines = new ArrayList<>();

  void add(int depth, String text) {
    lines.add("  ".repeat(Math.min(depth, MAX_DEPTH)) + text);
  }
}
