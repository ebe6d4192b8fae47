package io.qcc.store.model;

import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The state of a {@link Venue} in plain collections. A transaction changes a copy.
 *
 * @param tickets each key that a ticket has ever had, and 0
 */
record Model(
    NavigableMap<Key, Fields> rows, Set<Rule> rules, Map<Relation, Long> defaults, BitSet tickets) {
  static final long FIRST_DEFAULT = 5;

  /** What a step throws in the model where the store refuses it. It has then changed nothing. */
  static final class Refused extends RuntimeException {
    private static final long serialVersionUID = 1;

    Refused(String sqlState) {
      super(sqlState, null, false, false);
    }
  }

  static Model empty() {
    return new Model(
        new TreeMap<>(),
        new HashSet<>(Rule.ALL),
        Map.of(Relation.SEATS, FIRST_DEFAULT, Relation.TICKETS, FIRST_DEFAULT),
        BitSet.valueOf(new long[] {1}));
  }

  Model copy() {
    return new Model(
        new TreeMap<>(rows),
        new HashSet<>(rules),
        new EnumMap<>(defaults),
        (BitSet) tickets.clone());
  }

  /** Returns a copy of the rows whose keys start so. */
  NavigableMap<Key, Fields> within(Key prefix) {
    NavigableMap<Key, Fields> found = new TreeMap<>(rows);
    found.keySet().removeIf(key -> !key.startsWith(prefix));
    return found;
  }

  Fields newRow(Relation table) {
    return new Fields(defaults.get(table), null);
  }

  void put(Key key, Fields fields) {
    rows.put(key, fields);
    if (key.table() == Relation.TICKETS) {
      tickets.set(key.parts().get(0));
    }
  }

  int nextTicket() {
    return tickets.length();
  }

  /** Returns the SQLSTATEs of the rules that it breaks. */
  Set<String> breaches() {
    return rules.stream()
        .filter(rule -> !rule.holdsFor(within(Key.of(rule.table())).values()))
        .map(rule -> rule.kind().sqlState)
        .collect(Collectors.toSet());
  }
}
