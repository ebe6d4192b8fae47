package io.qcc.sim.replay;

import io.qcc.api.Keys;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives each of a trace's keys a dense number, and counts how often each is used. */
final class KeyDictionary {
  private final Map<String, Key> byName = new HashMap<>();
  private final List<Key> byNumber = new ArrayList<>();

  int numberOf(String name) {
    Key key = byName.get(name);
    if (key == null) {
      key = new Key(name, byNumber.size());
      byName.put(name, key);
      byNumber.add(key);
    }
    return key.number;
  }

  String nameOf(int number) {
    return byNumber.get(number).name;
  }

  int size() {
    return byNumber.size();
  }

  /** Counts the next transaction, whose keys are numbers from this table. */
  void count(Keys keys) {
    for (int i = 0; i < keys.size(); i++) {
      byNumber.get((int) keys.idAt(i)).uses++;
    }
  }

  List<Summary.HotKey> hottest(int count) {
    return byNumber.stream()
        .sorted(Comparator.comparingLong(key -> -key.uses))
        .limit(count)
        .map(key -> new Summary.HotKey(key.name, key.uses))
        .toList();
  }

  private static final class Key {
    final String name;
    final int number;
    long uses;

    Key(String name, int number) {
      this.name = name;
      this.number = number;
    }
  }
}
