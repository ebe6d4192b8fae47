package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.core.Recovery;
import io.qcc.store.core.Settings;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.IntFunction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random transactions on every type and kind of key, beside plain maps. */
class ModelTest {
  private static final List<Type> TYPES =
      List.of(
          Type.INTEGER,
          Type.decimal(2),
          Type.NUMERIC,
          Type.DOUBLE,
          Type.BOOLEAN,
          Type.STRING,
          Type.DATE,
          Type.TIMESTAMP,
          Type.TIMESTAMPTZ,
          Type.UUID,
          Type.BYTES);

  /** The types of a table's key, and how to make its nth key. */
  private record KeyKind(List<Type> types, IntFunction<Object> nth) {}

  private static final List<KeyKind> KEYS =
      List.of(
          new KeyKind(List.of(Type.INTEGER), n -> (long) n),
          new KeyKind(List.of(Type.STRING), n -> "k" + n),
          new KeyKind(List.of(Type.STRING, Type.INTEGER), n -> List.of("é" + n % 7, (long) n / 7)),
          new KeyKind(
              List.of(Type.UUID, Type.TIMESTAMPTZ),
              n -> List.of(new UUID(n % 70 - 35, -n % 70), Instant.ofEpochMilli(n / 70))));

  private final SimulatedDisk[] disk = {new SimulatedDisk()};
  private Store store;
  private Table table;
  private List<Column> columns;

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(ints = {0, 1, 2, 4, 5, 6, 7})
  void aStoreAgreesWithAMapThroughRollbacksSnapshotsEvictionAndCrashes(int seed)
      throws IOException {
    Random random = new Random(seed);
    IntFunction<Object> keys = KEYS.get(seed % KEYS.size()).nth();
    reopen(seed);
    Map<Object, List<Object>> model = new HashMap<>();
    Map<Snapshot, Map<Object, List<Object>>> snapshots = new HashMap<>();
    for (int step = 0; step < 300; step++) {
      List<Object> touched = random.ints(random.nextInt(120), 0, 5_000).mapToObj(keys).toList();
      Rows rows =
          step % 40 == 0 ? Rows.create().whole(table) : Rows.writing(table, touched.toArray());
      Map<Object, List<Object>> next = new HashMap<>(model);
      boolean rollBack = random.nextInt(10) == 0;
      Throwable thrown =
          catchThrowable(
              () -> store.run(rows, txn -> change(txn, touched, next, random, rollBack)));
      assertThat(thrown)
          .matches(failure -> rollBack ? failure instanceof IOException : failure == null);
      model = rollBack ? model : next;
      if (random.nextInt(25) == 0) {
        snapshots.put(store.snapshot(), model);
      } else if (random.nextInt(30) == 0) {
        store.checkpoint();
      } else if (random.nextInt(60) == 0 || step == 299) {
        snapshots.put(store.snapshot(), model);
        snapshots.forEach(this::verify);
        snapshots.clear();
        OrderAudit.check(store);
        disk[0] = disk[0].copy();
        store.close();
        reopen(seed);
      }
    }
    verify(store.snapshot(), model);
    store.close();
  }

  private void change(
      Workspace txn,
      List<Object> keys,
      Map<Object, List<Object>> model,
      Random random,
      boolean rollBack)
      throws IOException {
    for (Object key : keys) {
      assertThat(txn.find(table, key).map(this::valuesOf).orElse(null)).isEqualTo(model.get(key));
      if (random.nextInt(4) == 0) {
        txn.find(table, key).ifPresent(Row::delete);
        model.remove(key);
      } else {
        List<Object> values =
            new ArrayList<>(model.getOrDefault(key, Collections.nCopies(TYPES.size(), null)));
        for (int column : random.ints(3, 0, TYPES.size()).toArray()) {
          values.set(
              column,
              random.nextInt(6) == 0
                  ? null
                  : value(column, random.nextLong() >> random.nextInt(64)));
          Object value = values.get(column);
          txn.upsert(table, key)
              .set(columns.get(column), value instanceof ByteBuffer bytes ? bytes.array() : value);
        }
        model.put(key, values);
      }
    }
    if (rollBack) {
      throw new IOException();
    }
  }

  private void verify(Snapshot snapshot, Map<Object, List<Object>> model) {
    try (snapshot) {
      List<List<Object>> scanned = new ArrayList<>();
      snapshot.forEach(table, row -> scanned.add(valuesOf(row)));
      assertThat(snapshot.rowCount(table)).isEqualTo(model.size()).isEqualTo(scanned.size());
      assertThat(new HashSet<>(scanned).equals(new HashSet<>(model.values()))).isTrue();
      model.entrySet().stream()
          .limit(200)
          .forEach(
              row ->
                  assertThat(snapshot.find(table, row.getKey()).map(this::valuesOf))
                      .hasValue(row.getValue()));
    }
  }

  /** The model holds bytes in buffers, which are equal by content. */
  private List<Object> valuesOf(RowView row) {
    return columns.stream()
        .map(row::get)
        .map(value -> value instanceof byte[] array ? ByteBuffer.wrap(array) : value)
        .toList();
  }

  private void reopen(int seed) throws IOException {
    store =
        new Store(
            Recovery.open(
                disk[0], new Settings(seed < KEYS.size() ? 1 << 26 : 600_000, 50_000, false)));
    List<Type> key = KEYS.get(seed % KEYS.size()).types();
    Schema schema = Schema.dimension("t").column("a", key.get(0));
    schema = key.size() == 2 ? schema.column("b", key.get(1)).key("a", "b") : schema.key("a");
    for (Type type : TYPES) {
      schema = schema.column(type.toString(), type);
    }
    table = store.tables().isEmpty() ? store.createTable(schema) : store.table("T");
    store.execute("create index if not exists i on t (\"STRING\", \"INTEGER\")");
    store.execute("create index if not exists j on t (\"%s\")".formatted(TYPES.get(seed + 3)));
    OrderAudit.check(store);
    columns = TYPES.stream().map(type -> table.column(type.toString())).toList();
  }

  private static Object value(int column, long bits) {
    return List.of(
            bits,
            BigDecimal.valueOf(bits, 2),
            BigDecimal.valueOf(bits).pow(3),
            bits / 3.0,
            bits > 0,
            "😀" + bits % 50,
            LocalDate.ofEpochDay(bits % 1_000_000),
            LocalDateTime.of(2000, 1, 1, 0, 0).plusNanos(bits / 1000 * 1000),
            Instant.EPOCH.plus(bits / 2, ChronoUnit.MICROS),
            new UUID(bits, ~bits),
            ByteBuffer.wrap(BigInteger.valueOf(bits).toByteArray()))
        .get(column);
  }
}
