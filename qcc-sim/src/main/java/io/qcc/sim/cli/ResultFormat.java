package io.qcc.sim.cli;

/** The forms in which {@code qcc query} prints. */
enum ResultFormat {
  TABLE,
  CSV,
  JSON
}
