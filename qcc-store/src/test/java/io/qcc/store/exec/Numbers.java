package io.qcc.store.exec;

import io.qcc.store.Query;
import io.qcc.store.Store;
import java.util.List;

/** A store whose table {@code numbers} has each {@code n} from 0 below {@link #COUNT}, in order. */
final class Numbers implements AutoCloseable {
  static final int COUNT = 1 << 17;

  final Store store = Store.inMemory();

  Numbers() {
    store.execute("create table numbers (n bigint)");
    store.execute("insert into numbers values (0)");
    for (int size = 1; size < COUNT; size *= 2) {
      store.execute("insert into numbers select n + ? from numbers", size);
    }
  }

  List<List<Object>> rows(String sql, int threads) {
    return store.execute(Query.of(sql).threads(threads)).toList();
  }

  @Override
  public void close() {
    store.close();
  }
}
