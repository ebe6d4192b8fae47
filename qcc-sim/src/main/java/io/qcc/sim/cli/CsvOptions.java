package io.qcc.sim.cli;

import io.qcc.store.CsvLoad;
import io.qcc.store.command.CsvCursor;
import io.qcc.store.command.CsvLayout;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** The options that overrule what is found out from a CSV file. */
final class CsvOptions {
  @Spec CommandSpec spec = CommandSpec.create();

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      converter = Delimiter.class,
      description = "One character, or 'tab'. Default: found in the file.")
  @Nullable Character delimiter;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      converter = Encoding.class,
      description = "Default: UTF-8, UTF-16 or Windows-1252, as found in the file.")
  @Nullable Charset encoding;

  @Option(
      names = "--skip",
      paramLabel = "N",
      converter = Range.Lines.class,
      description = "The lines above the header. Default: found in the file.")
  @Nullable Integer skipLines;

  @Option(
      names = "--skip-last",
      paramLabel = "N",
      converter = Range.Lines.class,
      description = "The lines below the table. Default: found in the file.")
  @Nullable Integer skipLastLines;

  @Option(
      names = "--comment",
      paramLabel = "TEXT",
      description =
          "What starts a line to leave out, or '' for nothing. Default: # where it is clear.")
  @Nullable String comment;

  @Option(
      names = "--header",
      description = "The first row holds names. Default: found in the file.")
  boolean header;

  @Option(names = "--no-header", description = "The first row is data.")
  boolean noHeader;

  @Option(names = "--pad-rows", description = "Cells that a row leaves off at its end are NULL.")
  boolean padRows;

  @Option(
      names = "--quote",
      paramLabel = "CHAR",
      description = "What encloses a cell. Default: found in the file.")
  @Nullable Character quote;

  @Option(names = "--no-quotes", description = "Quotes are plain text.")
  boolean noQuotes;

  @Option(
      names = "--escape",
      paramLabel = "CHAR",
      description = "What escapes a quote. Default: found in the file.")
  @Nullable Character escape;

  @Option(names = "--loose-quotes", description = "Quotes inside a quoted cell need no escape.")
  boolean looseQuotes;

  /** Refuses options that contradict each other, as wrong usage. */
  private void check() {
    if (header && noHeader) {
      throw new ParameterException(spec.commandLine(), "Give --header or --no-header, not both");
    } else if (noQuotes && (quote != null || looseQuotes)) {
      throw new ParameterException(
          spec.commandLine(), "--no-quotes excludes --quote and --loose-quotes");
    }
  }

  CsvCursor open(Path file, List<String> named) throws IOException {
    check();
    Boolean hasHeader = header == noHeader ? null : header;
    return CsvCursor.open(
        file,
        new CsvLayout(
            delimiter,
            encoding,
            skipLines,
            skipLastLines,
            hasHeader,
            comment,
            quote,
            noQuotes,
            escape,
            looseQuotes,
            padRows),
        named);
  }

  void applyTo(CsvLoad load) {
    check();
    Optional.ofNullable(delimiter).ifPresent(load::delimiter);
    Optional.ofNullable(encoding).ifPresent(load::encoding);
    Optional.ofNullable(skipLines).ifPresent(load::skip);
    Optional.ofNullable(skipLastLines).ifPresent(load::skipLast);
    Optional.ofNullable(comment).ifPresent(load::comment);
    Optional.ofNullable(quote).ifPresent(load::quote);
    Optional.ofNullable(escape).ifPresent(load::escape);
    callIf(header, load::header);
    callIf(noHeader, load::noHeader);
    callIf(padRows, load::padRows);
    callIf(noQuotes, load::noQuotes);
    callIf(looseQuotes, load::looseQuotes);
  }

  private static void callIf(boolean isGiven, Runnable setting) {
    if (isGiven) {
      setting.run();
    }
  }

  static final class Delimiter implements ITypeConverter<Character> {
    @Override
    public Character convert(String text) {
      if (text.equals("tab") || text.equals("\\t")) {
        return '\t';
      } else if (text.length() != 1 || "\"\r\n".contains(text)) {
        throw new TypeConversionException("give one character other than a quote, or 'tab'");
      }
      return text.charAt(0);
    }
  }

  static final class Encoding implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String name) {
      try {
        return Charset.forName(name);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException("'" + name + "' is no known encoding");
      }
    }
  }
}
