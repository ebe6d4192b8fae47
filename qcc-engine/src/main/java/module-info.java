/** The scheduler. Start from {@link io.qcc.engine.Qcc}. */
@SuppressWarnings("module") // the store is built later
module io.qcc.engine {
  requires transitive io.qcc.api;
  requires jdk.jfr;
  requires org.agrona;
  requires org.jctools.core.jdk11;
  requires static org.jspecify;

  exports io.qcc.engine;
  exports io.qcc.engine.jvm to
      io.qcc.store;
}
