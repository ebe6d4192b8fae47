/** A transactional column store. Start from {@link io.qcc.store.Store}. */
@SuppressWarnings("module") // The command is built after the store, so javac cannot see it here.
module io.qcc.store {
  requires transitive io.qcc.api;
  requires io.qcc.engine;
  requires io.qcc.epoch;
  requires jdk.jfr;
  requires jdk.net;
  requires de.siegmar.fastcsv;
  requires roaringbitmap;
  requires org.agrona;
  requires static org.jspecify;

  exports io.qcc.store;
  exports io.qcc.store.failure;
  exports io.qcc.store.schema;
  exports io.qcc.store.command to
      io.qcc.sim;
}
