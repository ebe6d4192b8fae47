package io.qcc.store.function;

import io.qcc.store.expr.Meter;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;

/**
 * Compiles a regular expression to a nondeterministic automaton, by Thompson's construction. Each
 * part is compiled after what follows it, so only a loop has to be tied up afterwards.
 */
final class RegexProgram {
  /** The groups that SQL can ask for, counting the whole match. Later ones capture nothing. */
  static final int MAX_GROUPS = 10;

  private static final int MAX_PARTS = 20_000;
  private static final int WORK_PER_PART = 64;

  /** What a state does. All but the first two move on without taking a character. */
  sealed interface State {}

  record Accept() implements State {}

  record Take(CharClass accepted, int next) implements State {}

  record Fork(int preferred, int other) implements State {}

  record Test(Regex.Anchor anchor, int next) implements State {}

  /** Notes the place. Group n starts at slot 2n, and ends at the slot after that. */
  record Mark(int slot, int next) implements State {}

  final List<State> states = new ArrayList<>();
  final int start;
  private final Meter meter;
  private int parts;

  RegexProgram(Regex regex, Meter meter) {
    this.meter = meter;
    start = compile(regex, add(new Accept()));
  }

  /** Whether every match begins at the start of the text, as far as is plain to see. */
  boolean isAnchored() {
    State first = states.get(start);
    while (first instanceof Mark mark) {
      first = states.get(mark.next());
    }
    return first instanceof Test test && test.anchor() == Regex.Anchor.TEXT_START;
  }

  /** Returns the characters of ASCII at which a match may begin. */
  BitSet firstCharacters() {
    BitSet first = new BitSet();
    BitSet seen = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>(List.of(start));
    while (!pending.isEmpty()) {
      int number = pending.pop();
      if (seen.get(number)) {
        continue;
      }
      seen.set(number);
      State state = states.get(number);
      if (state instanceof Take take) {
        take.accepted().addAsciiTo(first);
      } else if (state instanceof Fork fork) {
        pending.push(fork.preferred());
        pending.push(fork.other());
      } else if (state instanceof Test test) {
        pending.push(test.next());
      } else if (state instanceof Mark mark) {
        pending.push(mark.next());
      } else {
        first.set(0, CharClass.ASCII);
      }
    }
    return first;
  }

  /** Returns the state that matches a part, and then goes on to another. */
  private int compile(Regex regex, int next) {
    meter.spend(WORK_PER_PART);
    if (++parts > MAX_PARTS) {
      throw Refusal.TOO_COMPLEX.of(
          "A regular expression may have at most "
              + MAX_PARTS
              + " parts, with its counts written out");
    } else if (regex instanceof Regex.Step step) {
      return add(new Take(step.accepted(), next));
    } else if (regex instanceof Regex.Anchor anchor) {
      return add(new Test(anchor, next));
    } else if (regex instanceof Regex.Repeat repeat) {
      return compileRepeat(repeat, next);
    } else if (regex instanceof Regex.Group group) {
      int slot = 2 * group.number();
      return group.number() >= MAX_GROUPS
          ? compile(group.body(), next)
          : add(new Mark(slot, compile(group.body(), add(new Mark(slot + 1, next)))));
    } else if (regex instanceof Regex.Choice choice) {
      List<Regex> alternatives = choice.alternatives();
      int entry = compile(alternatives.get(alternatives.size() - 1), next);
      for (int i = alternatives.size() - 2; i >= 0; i--) {
        entry = add(new Fork(compile(alternatives.get(i), next), entry));
      }
      return entry;
    }
    List<Regex> sequence = ((Regex.Sequence) regex).parts();
    int entry = next;
    for (int i = sequence.size() - 1; i >= 0; i--) {
      entry = compile(sequence.get(i), entry);
    }
    return entry;
  }

  private int compileRepeat(Regex.Repeat repeat, int next) {
    int entry = next;
    int required = repeat.least();
    if (repeat.most() == Regex.Repeat.UNBOUNDED) {
      int loop = add(new Accept()); // This keeps the place until the body has a number.
      entry = compile(repeat.body(), loop);
      states.set(loop, fork(repeat, entry, next));
      if (required-- == 0) {
        entry = add(fork(repeat, entry, next));
      }
    } else {
      for (int i = required; i < repeat.most(); i++) {
        entry = add(fork(repeat, compile(repeat.body(), entry), next));
      }
    }
    for (int i = 0; i < required; i++) {
      entry = compile(repeat.body(), entry);
    }
    return entry;
  }

  private static Fork fork(Regex.Repeat repeat, int again, int onward) {
    return repeat.greedy() ? new Fork(again, onward) : new Fork(onward, again);
  }

  private int add(State state) {
    states.add(state);
    return states.size() - 1;
  }
}
