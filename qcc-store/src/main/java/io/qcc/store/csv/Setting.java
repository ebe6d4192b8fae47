package io.qcc.store.csv;

/**
 * The settings of a load that a {@link Message} can recommend.
 *
 * <p>To recommend another, add a constant here. Give it the name of the command's option, with an
 * underscore for each hyphen, since the command derives the option from that name. Tests check that
 * both the option and the method exist.
 */
public enum Setting {
  DELIMITER("delimiter"),
  ENCODING("encoding"),
  SKIP("skip"),
  DECIMAL("decimal"),
  DATE_ORDER("dateOrder");

  private final String method;

  Setting(String method) {
    this.method = method;
  }

  /** Returns the name of the method of {@code CsvLoad} that sets it. */
  public String method() {
    return method;
  }
}
