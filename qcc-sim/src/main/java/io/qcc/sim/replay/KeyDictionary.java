package io.qcc.sim.replay;

import io.qcc.api.Keys;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Gives each of a trace's keys a dense number. It also counts how often each is used, and finds the
 * longest chain of transactions in which each must wait for the one before.
 */
final class KeyDictionary {
  private final Map<String, Key> byName = new HashMap<>();
  private final List<Key> byNumber = new ArrayList<>();
  private long longestChain;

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
    long chain = 1;
    for (int i = 0; i < keys.size(); i++) {
      Key key = byNumber.get((int) keys.idAt(i));
      chain = Math.max(chain, 1 + (keys.isWriteAt(i) ? key.chainToAny : key.chainToWriter));
    }
    for (int i = 0; i < keys.size(); i++) {
      Key key = byNumber.get((int) keys.idAt(i));
      key.uses++;
      key.chainToAny = Math.max(key.chainToAny, chain);
      key.chainToWriter = keys.isWriteAt(i) ? chain : key.chainToWriter;
    }
    longestChain = Math.max(longestChain, chain);
  }

  long longestChain() {
    return longestChain;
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

    /** The length of the longest chain that ends in this key's last writer. A reader extends it. */
    long chainToWriter;

    /** The length of the longest chain that ends in any user of this key. A writer extends it. */
    long chainToAny;

    Key(String name, int number) {
      this.name = name;
      this.number = number;
    }
  }
}
