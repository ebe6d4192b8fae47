/** Grace periods and deferred reclamation. Start from {@link io.qcc.epoch.EpochDomain}. */
module io.qcc.epoch {
  requires jdk.jfr;
  requires org.jctools.core.jdk11;
  requires static org.jspecify;

  exports io.qcc.epoch;
}
