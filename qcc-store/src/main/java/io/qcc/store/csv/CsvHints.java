package io.qcc.store.csv;

import io.qcc.store.sqlstate.Refusal;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a file's layout before it is read. Whatever is null is found out from the file.
 *
 * @param skipLines the number of lines above the table
 * @param skipLastLines the number of lines below the table, up to the last that is not empty
 * @param comment what starts a line that is a comment; it is empty if no line is one
 * @param padRows whether a row may leave off its last cells
 * @param columns the columns of the table that the file is appended to, or none
 * @param named the columns that the user has named, as in a key
 */
public record CsvHints(
    @Nullable Character delimiter,
    @Nullable Charset encoding,
    @Nullable Integer skipLines,
    @Nullable Integer skipLastLines,
    @Nullable Boolean hasHeader,
    @Nullable String comment,
    @Nullable Quoting quoting,
    boolean padRows,
    List<String> columns,
    List<String> named) {
  public static final CsvHints NONE = new Builder().build();

  /** Returns these hints with the names that a header may be known by. */
  public CsvHints withNames(List<String> ofTable, List<String> ofUser) {
    return new CsvHints(
        delimiter,
        encoding,
        skipLines,
        skipLastLines,
        hasHeader,
        comment,
        quoting,
        padRows,
        ofTable,
        ofUser);
  }

  /** Returns these hints for the start of a long file, whose last lines are not the file's. */
  CsvHints withoutEnd() {
    return new CsvHints(
        delimiter, encoding, skipLines, 0, hasHeader, comment, quoting, padRows, columns, named);
  }

  /** Collects hints, and refuses each that makes no sense as it is given. */
  public static final class Builder {
    private @Nullable Character delimiter;
    private @Nullable Charset encoding;
    private @Nullable Integer skipLines;
    private @Nullable Integer skipLastLines;
    private @Nullable Boolean hasHeader;
    private @Nullable String comment;
    private @Nullable Quoting quoting;
    private boolean padRows;

    public void delimiter(char given) {
      require("\"\r\n".indexOf(given) < 0, "The delimiter cannot be a quote or a line end");
      delimiter = given;
    }

    public void encoding(Charset given) {
      encoding = given;
    }

    public void skip(int lines) {
      require(lines >= 0, "The lines to skip cannot be negative");
      skipLines = lines;
    }

    public void skipLast(int lines) {
      require(lines >= 0, "The lines to skip cannot be negative");
      skipLastLines = lines;
    }

    public void header(boolean present) {
      hasHeader = present;
    }

    public void comment(String start) {
      require(!start.contains("\n") && !start.contains("\r"), "A comment cannot hold a line end");
      comment = start;
    }

    /** Sets the quote, which may be {@link Quoting#NONE}. */
    public void quote(char quote) {
      require(quote != '\r' && quote != '\n', "The quote cannot be a line end");
      quoting = new Quoting(quote, quoting().escape(), quoting().loose());
    }

    public void escape(char escape) {
      require(escape != '\r' && escape != '\n', "The escape cannot be a line end");
      quoting = new Quoting(quoting().quote(), escape, quoting().loose());
    }

    public void looseQuotes() {
      quoting = new Quoting(quoting().quote(), quoting().escape(), true);
    }

    public void padRows() {
      padRows = true;
    }

    public CsvHints build() {
      require(
          delimiter == null || !quoting().uses(delimiter),
          "The delimiter cannot be the quote or the escape too");
      return new CsvHints(
          delimiter,
          encoding,
          skipLines,
          skipLastLines,
          hasHeader,
          comment,
          quoting,
          padRows,
          List.of(),
          List.of());
    }

    private Quoting quoting() {
      return quoting == null ? Quoting.STANDARD : quoting;
    }

    private static void require(boolean condition, String otherwise) {
      if (!condition) {
        throw Refusal.INVALID_ARGUMENT.of(otherwise);
      }
    }
  }
}
