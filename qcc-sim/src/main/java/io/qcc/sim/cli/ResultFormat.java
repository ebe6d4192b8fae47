package io.qcc.sim.cli;

import java.util.Locale;

/** The forms in which {@code qcc query} prints. */
enum ResultFormat {
  TABLE,
  CSV,
  JSON;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
