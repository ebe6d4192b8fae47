package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.OrderAudit;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Schema;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.agrona.collections.Hashing;

/**
 * What a user can see of each table, index and view of a store, by its name. Unlike a snapshot's
 * digest, it covers keys, references, and the answers that indexes and views give.
 */
record Contents(Map<String, String> byName) {
  /** One row in this many is also looked up by its key. */
  private static final int LOOK_UP_EVERY = 64;

  static Contents of(Store store) {
    return without(Set.of(), store);
  }

  static Contents without(Set<String> names, Store store) {
    OrderAudit.check(store);
    Map<String, String> byName = new TreeMap<>();
    try (Snapshot snapshot = store.snapshot()) {
      for (List<Object> entry : snapshot.query("SHOW TABLES")) {
        String name = (String) entry.get(0);
        if (!names.contains(name)) {
          byName.put(
              name,
              switch ((String) entry.get(1)) {
                case "table" ->
                    describe(store.table(name), snapshot) + OrderAudit.ordersOf(store, name);
                case "index" -> describeUse(name, snapshot);
                default -> describeUse(name, snapshot) + " of " + digest(rowsOf(name, snapshot));
              });
        }
      }
    }
    return new Contents(byName);
  }

  private static String describe(Table table, Snapshot snapshot) {
    Schema schema = table.schema();
    List<List<Object>> rows = rowsOf(table.name(), snapshot);
    assertThat(snapshot.rowCount(table)).as("the rows of %s", table).isEqualTo(rows.size());
    for (int i = 0; !schema.key().isEmpty() && i < rows.size(); i += LOOK_UP_EVERY) {
      Object key = rows.get(i).get(schema.indexOf(schema.key().get(0)));
      assertThat(snapshot.find(table, key)).as("the key %s of %s", key, table).isPresent();
    }
    return schema + " " + schema.references() + " " + digest(rows);
  }

  private static String describeUse(String name, Snapshot snapshot) {
    String query = Script.SERVED_QUERIES.get(name);
    String plan = snapshot.query("EXPLAIN " + query).toList().toString();
    assertThat(plan).contains(name);
    return plan + " " + digest(snapshot.query(query).toList());
  }

  private static List<List<Object>> rowsOf(String name, Snapshot snapshot) {
    return snapshot.query("SELECT * FROM " + name).toList();
  }

  /** The order of the rows does not count. */
  private static String digest(List<List<Object>> rows) {
    long sum =
        rows.stream().mapToLong(row -> Hashing.hash(Arrays.deepHashCode(row.toArray()))).sum();
    return rows.size() + " rows #" + Long.toHexString(sum);
  }
}
