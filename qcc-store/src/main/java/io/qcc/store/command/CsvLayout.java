package io.qcc.store.command;

import io.qcc.store.csv.CsvHints;
import io.qcc.store.csv.Quoting;
import java.nio.charset.Charset;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of a file's layout, with the meanings of the methods of {@code CsvLoad}.
 * Whatever is null is found out from the file.
 */
public record CsvLayout(
    @Nullable Character delimiter,
    @Nullable Charset encoding,
    @Nullable Integer skip,
    @Nullable Integer skipLast,
    @Nullable Boolean hasHeader,
    @Nullable String comment,
    @Nullable Character quote,
    boolean noQuotes,
    @Nullable Character escape,
    boolean looseQuotes,
    boolean padRows) {

  CsvHints hints() {
    CsvHints.Builder hints = new CsvHints.Builder();
    Optional.ofNullable(delimiter).ifPresent(hints::delimiter);
    Optional.ofNullable(encoding).ifPresent(hints::encoding);
    Optional.ofNullable(skip).ifPresent(hints::skip);
    Optional.ofNullable(skipLast).ifPresent(hints::skipLast);
    Optional.ofNullable(hasHeader).ifPresent(hints::header);
    Optional.ofNullable(comment).ifPresent(hints::comment);
    Optional.ofNullable(quote).ifPresent(hints::quote);
    Optional.ofNullable(escape).ifPresent(hints::escape);
    if (noQuotes) {
      hints.quote(Quoting.NONE);
    }
    if (looseQuotes) {
      hints.looseQuotes();
    }
    if (padRows) {
      hints.padRows();
    }
    return hints.build();
  }
}
