/** A transactional column store. Start from {@link io.qcc.store.Store}. */
module io.qcc.store {
  requires transitive io.qcc.api;
  requires io.qcc.engine;
  requires io.qcc.epoch;
  requires de.siegmar.fastcsv;
  requires static org.jspecify;

  exports io.qcc.store;
}
