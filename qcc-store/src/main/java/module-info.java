/** A transactional column store. Start from {@link io.qcc.store.Store}. */
module io.qcc.store {
  requires io.qcc.api;
  requires io.qcc.engine;
  requires io.qcc.epoch;
  requires de.siegmar.fastcsv;
  requires roaringbitmap;
  requires net.sf.jsqlparser;
  requires org.agrona;
  requires static org.jspecify;

  exports io.qcc.store;
  exports io.qcc.store.failure;
  exports io.qcc.store.schema;
}
