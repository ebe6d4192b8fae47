/** The scheduler. Start from {@link io.qcc.engine.Qcc}. */
module io.qcc.engine {
  requires transitive io.qcc.api;
  requires jdk.jfr;
  requires static org.jspecify;

  exports io.qcc.engine;
}
