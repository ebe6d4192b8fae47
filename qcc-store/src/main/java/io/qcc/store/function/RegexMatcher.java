package io.qcc.store.function;

import io.qcc.store.expr.CompiledPattern;
import io.qcc.store.expr.Meter;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Matches one regular expression, by following all paths through its automaton at once (a Pike VM).
 * Confined to one thread; a search allocates nothing.
 *
 * <p>Of the paths that reach a state at one place, only the most preferred is kept. So a search
 * takes at most the product of the text's length and the number of states, and memory for the
 * states alone. It finds what a backtracking matcher would. {@code java.util.regex} would not do
 * here: {@code (a|b)*} overflows its stack on a long text, and it can take exponential time without
 * reading a character, where nothing can stop it.
 */
final class RegexMatcher implements CompiledPattern {
  private static final int UNSET = -1;

  /** The number of capturing groups that can be asked for, without the whole match. */
  final int groups;

  private final RegexProgram.State[] states;
  private final int start;
  private final boolean anchored;
  private final BitSet firstCharacters;
  private final long heapBytes;

  private Paths current;
  private Paths next;

  /** For each state, the last round in which a path reached it. A round is one place in a text. */
  private final long[] reachedIn;

  private long round;

  /** The forks still to be followed, and as a value and a complemented slot, the marks to undo. */
  private final int[] pending;

  /** The marks of the path that is being followed, and those of the match. */
  private final int[] marks;

  private final int[] matched;

  /** The number of slots that this search keeps. */
  private int slots;

  /** The work of compiling is told to the meter, since a short pattern can make many states. */
  RegexMatcher(String pattern, String options, Meter meter) {
    RegexParser parser = new RegexParser(pattern, options, meter);
    RegexProgram program = new RegexProgram(parser.parse(), meter);
    groups = Math.min(parser.groups(), RegexProgram.MAX_GROUPS - 1);
    states = program.states.toArray(new RegexProgram.State[0]);
    start = program.start;
    anchored = program.isAnchored();
    firstCharacters = program.firstCharacters();
    marks = new int[2 * (groups + 1)];
    matched = new int[marks.length];
    current = new Paths(states.length, marks.length);
    next = new Paths(states.length, marks.length);
    reachedIn = new long[states.length];
    pending = new int[2 * states.length + 1];
    heapBytes = 512 + 128L * pattern.length() + states.length * (56 + 8L * marks.length);
  }

  @Override
  public long heapBytes() {
    return heapBytes;
  }

  /** Whether the whole text matches, or else whether any part does. It captures nothing. */
  boolean matches(String text, boolean whole, Meter meter) {
    slots = 0;
    return search(text, 0, whole, meter);
  }

  /** Finds the leftmost match at or after an index, whose groups can then be asked for. */
  boolean find(String text, int from, Meter meter) {
    slots = marks.length;
    return search(text, from, false, meter);
  }

  /** Returns the index at which a group starts. One that took no part is empty. */
  int start(int group) {
    return Math.max(0, matched[2 * group]);
  }

  int end(int group) {
    return Math.max(0, matched[2 * group + 1]);
  }

  private boolean search(String text, int from, boolean whole, Meter meter) {
    boolean startsAnywhere = !whole && !anchored;
    boolean found = false;
    current.count = 0;
    int at = from;
    do {
      if (current.count == 0) {
        at = startsAnywhere ? firstCandidate(text, at) : at;
        round++;
      }
      if (!found && (startsAnywhere || at == from)) {
        Arrays.fill(marks, 0, slots, UNSET);
        follow(start, text, at, current);
      }
      meter.spend(states.length);
      int point = at < text.length() ? text.codePointAt(at) : UNSET;
      at += Character.charCount(point);
      found |= advance(point, text, at, !whole || point == UNSET);
    } while (at <= text.length()
        && (found ? slots > 0 && current.count > 0 : startsAnywhere || current.count > 0));
    return found;
  }

  private int firstCandidate(String text, int from) {
    int at = from;
    while (at < text.length()
        && text.charAt(at) < CharClass.ASCII
        && !firstCharacters.get(text.charAt(at))) {
      at++;
    }
    return at;
  }

  /**
   * Takes each path over a character, which is UNSET at the end. Returns whether one had matched
   * before it, in which case the paths that are less preferred end.
   */
  private boolean advance(int point, String text, int after, boolean mayAccept) {
    Paths paths = current;
    current = next;
    next = paths;
    current.count = 0;
    round++;
    for (int i = 0; i < paths.count; i++) {
      if (states[paths.states[i]] instanceof RegexProgram.Take take) {
        if (point != UNSET && take.accepted().contains(point)) {
          copyMarks(paths.marks, i * slots, marks, 0);
          follow(take.next(), text, after, current);
        }
      } else if (mayAccept) {
        copyMarks(paths.marks, i * slots, matched, 0);
        return true;
      }
    }
    return false;
  }

  /** Adds the states that one leads to without taking a character, the most preferred first. */
  private void follow(int first, String text, int at, Paths into) {
    int depth = 0;
    pending[depth++] = first;
    while (depth > 0) {
      int number = pending[--depth];
      if (number < 0) {
        marks[~number] = pending[--depth];
        continue;
      }
      while (reachedIn[number] != round) {
        reachedIn[number] = round;
        RegexProgram.State state = states[number];
        if (state instanceof RegexProgram.Fork fork) {
          pending[depth++] = fork.other();
          number = fork.preferred();
        } else if (state instanceof RegexProgram.Mark mark) {
          if (slots > 0) {
            pending[depth++] = marks[mark.slot()];
            pending[depth++] = ~mark.slot();
            marks[mark.slot()] = at;
          }
          number = mark.next();
        } else if (state instanceof RegexProgram.Test test) {
          number = test.anchor().holds(text, at) ? test.next() : number;
        } else {
          copyMarks(marks, 0, into.marks, into.count * slots);
          into.states[into.count++] = number;
        }
      }
    }
  }

  private void copyMarks(int[] source, int from, int[] target, int to) {
    for (int slot = 0; slot < slots; slot++) {
      target[to + slot] = source[from + slot];
    }
  }

  /** The paths that have reached one place, the most preferred first, each with its marks. */
  private static final class Paths {
    final int[] states;
    final int[] marks;
    int count;

    Paths(int capacity, int slots) {
      states = new int[capacity];
      marks = new int[capacity * slots];
    }
  }
}
