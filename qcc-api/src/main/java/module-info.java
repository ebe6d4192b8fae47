/** The scheduler's interfaces and value types. */
module io.qcc.api {
  requires static org.jspecify;

  exports io.qcc.api;
}
