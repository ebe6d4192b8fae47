package io.qcc.sim.cli;

import io.qcc.store.command.CsvCursor;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options that overrule what is found out from a CSV file. */
final class CsvOptions {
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

  CsvCursor open(Path file) throws IOException {
    return CsvCursor.open(file, delimiter, encoding, skipLines);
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
