/** Meters for a scheduler and a store. Start from {@link io.qcc.micrometer.QccMetrics}. */
@SuppressWarnings("requires-transitive-automatic") // Micrometer names its module in its manifest.
module io.qcc.micrometer {
  requires transitive io.qcc.store;
  requires transitive micrometer.core;
  requires static org.jspecify;

  exports io.qcc.micrometer;
}
