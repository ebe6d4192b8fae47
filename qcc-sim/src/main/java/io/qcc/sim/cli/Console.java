package io.qcc.sim.cli;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Where a command writes: results to {@code out}, progress and errors to {@code err}. */
record Console(PrintWriter out, PrintWriter err, boolean outIsTerminal, boolean errIsTerminal) {
  private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

  /**
   * Whether a file descriptor is a terminal. Java can only tell whether standard input and output
   * both are, so this asks Linux about the one descriptor where it can.
   */
  @SuppressWarnings("SystemConsoleNull") // On 17 and 25 it is null without a terminal.
  static boolean isTerminal(int descriptor) {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException | UnsupportedOperationException e) {
      return System.console() != null;
    }
  }

  /** Escapes control and formatting characters, so that a user's text cannot drive a terminal. */
  static String visible(String text) {
    return INVISIBLE
        .matcher(text)
        .replaceAll(
            match ->
                Matcher.quoteReplacement(
                    match
                        .group()
                        .chars()
                        .mapToObj(unit -> String.format("\\u%04x", unit))
                        .collect(Collectors.joining())));
  }

  /** Prints one labelled line of a report. */
  @SuppressWarnings("AnnotateFormatMethod") // That annotation would be one more dependency.
  void report(String label, String format, Object... values) {
    out.println(
        String.format("%-14s", label) + visible(String.format(Locale.ROOT, format, values)));
  }

  void print(JsonObject json) {
    out.println(
        new GsonBuilder()
            .setPrettyPrinting()
            .serializeNulls()
            .disableHtmlEscaping()
            .create()
            .toJson(json));
  }

  /** Prints a line that is no result, such as the time that a statement took. */
  void note(String text) {
    err.println(visible(text));
  }

  int fail(String message, int exitCode) {
    err.println("qcc: " + visible(message));
    return exitCode;
  }
}
