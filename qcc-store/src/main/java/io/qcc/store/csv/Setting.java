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
  SKIP_LAST("skipLast"),
  HEADER("header"),
  NO_HEADER("noHeader"),
  COMMENT("comment"),
  QUOTE("quote"),
  NO_QUOTES("noQuotes"),
  ESCAPE("escape"),
  LOOSE_QUOTES("looseQuotes"),
  PAD_ROWS("padRows"),
  DECIMAL("decimal"),
  DATE_ORDER("dateOrder"),
  /** Its value is a column's name, an equals sign, and a type as SQL writes it. */
  TYPE("type"),
  /** Its value is a spelling of NULL. */
  NULL("nullText");

  private final String method;

  Setting(String method) {
    this.method = method;
  }

  /** Returns the name of the method of {@code CsvLoad} that sets it. */
  public String method() {
    return method;
  }

  /** Returns a recommended value as the arguments of the method. */
  String arguments(String value) {
    return switch (this) {
      case TYPE -> {
        int equals = value.lastIndexOf('=');
        String type = value.substring(equals + 1).replace("DECIMAL(18,", "decimal(");
        yield literal(value.substring(0, equals)) + ", Type." + type;
      }
      case NULL, COMMENT -> literal(value);
      case DELIMITER, QUOTE, ESCAPE -> "'" + value.replace("\\", "\\\\") + "'";
      case ENCODING,
          SKIP,
          SKIP_LAST,
          HEADER,
          NO_HEADER,
          NO_QUOTES,
          LOOSE_QUOTES,
          PAD_ROWS,
          DECIMAL,
          DATE_ORDER ->
          value;
    };
  }

  private static String literal(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
