/** The scheduler's interfaces and value types. */
@SuppressWarnings("module") // the engine and the store are built later
module io.qcc.api {
  requires static org.jspecify;

  exports io.qcc.api;
  exports io.qcc.api.keys to
      io.qcc.engine,
      io.qcc.store;
}
