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
 * @param usedKeys 0, and each key of a ticket that has been committed or generated
 * @param givenKeys those that the running transaction has given, which count if their rows stay
 */
record Model(
    NavigableMap<Key, Fields> rows,
    Set<Rule> rules,
    Map<Relation, Long> defaults,
    BitSet usedKeys,
    BitSet givenKeys) {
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
        BitSet.valueOf(new long[] {1}),
        new BitSet());
  }

  Model copy() {
    return new Model(
        new TreeMap<>(rows),
        new HashSet<>(rules),
        new EnumMap<>(defaults),
        (BitSet) usedKeys.clone(),
        new BitSet());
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
      givenKeys.set(key.parts().get(0));
    }
  }

  int nextTicket() {
    return Math.max(usedKeys.length(), givenKeys.length());
  }

  /** Adds a ticket with the key that the store has chosen, or the next if that is null or used. */
  long append(String code, Long chosen) {
    boolean isFree =
        chosen != null && !usedKeys.get(chosen.intValue()) && !givenKeys.get(chosen.intValue());
    int id = isFree ? chosen.intValue() : nextTicket();
    usedKeys.set(id);
    put(Key.of(Relation.TICKETS, id), newRow(Relation.TICKETS).withCode(code));
    return id;
  }

  Model committed() {
    givenKeys.stream()
        .filter(id -> rows.containsKey(Key.of(Relation.TICKETS, id)))
        .forEach(usedKeys::set);
    givenKeys.clear();
    return this;
  }

  /** Returns the SQLSTATEs of the rules that it breaks. */
  Set<String> breaches() {
    return rules.stream()
        .filter(rule -> !rule.holdsFor(within(Key.of(rule.table())).values()))
        .map(rule -> rule.kind().sqlState)
        .collect(Collectors.toSet());
  }
}
