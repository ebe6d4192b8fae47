package io.qcc.sim.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.utils.Signals;
import org.jspecify.annotations.Nullable;

/** Reads what a person types at the process's terminal, over as many lines as a statement takes. */
public final class LineEditor implements Closeable {
  /** It is kept here because a logger that nothing refers to forgets its level. */
  private static final Logger JLINE_LOG = Logger.getLogger("org.jline");

  private static final int HISTORY_ENTRIES = 1000;

  private final Terminal terminal;
  private final LineReader reader;

  /**
   * Takes over the terminal.
   *
   * @param history the file in which entries are kept for later, if there is one
   * @param onInterrupt runs on another thread for each Ctrl-C that comes while no line is read
   */
  public LineEditor(Vocabulary vocabulary, Optional<Path> history, Runnable onInterrupt)
      throws IOException {
    JLINE_LOG.setLevel(Level.OFF);
    // The native provider comes first, since the other runs stty, which a Ctrl-C would kill.
    terminal =
        TerminalBuilder.builder()
            .system(true)
            .ffm(false)
            .jna(false)
            .jansi(false)
            .dumb(true)
            .encoding(UTF_8)
            .build();
    terminal.handle(
        Terminal.Signal.INT,
        signal -> {
          // The terminal has echoed ^C, and what follows is to start on a line of its own.
          terminal.writer().println();
          terminal.flush();
          onInterrupt.run();
        });
    if (terminal.getType().startsWith(Terminal.TYPE_DUMB)) {
      // JLine catches no signal for such a terminal, so Ctrl-C would end the process.
      Signals.register("INT", () -> terminal.raise(Terminal.Signal.INT));
    }
    LineReaderBuilder builder =
        LineReaderBuilder.builder()
            .terminal(terminal)
            .parser(new EntryParser())
            .completer(new NameCompleter(vocabulary))
            // Otherwise an exclamation mark and a backslash would not reach the store as typed.
            .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
            .option(LineReader.Option.CASE_INSENSITIVE, true)
            .option(LineReader.Option.INSERT_TAB, true)
            .option(LineReader.Option.HISTORY_REDUCE_BLANKS, false)
            .variable(LineReader.ERRORS, 0)
            .variable(LineReader.SECONDARY_PROMPT_PATTERN, "%P.> ")
            .variable(LineReader.HISTORY_SIZE, HISTORY_ENTRIES)
            .variable(LineReader.HISTORY_FILE_SIZE, HISTORY_ENTRIES);
    history.ifPresent(file -> builder.variable(LineReader.HISTORY_FILE, file));
    reader = builder.build();
  }

  /** Returns the next entry, which is empty after Ctrl-C, or null after Ctrl-D. */
  public @Nullable String read(String prompt) throws IOException {
    try {
      return reader.readLine(prompt);
    } catch (UserInterruptException e) {
      return "";
    } catch (EndOfFileException e) {
      return null;
    } catch (IOError e) {
      throw new IOException("The terminal cannot be read", e);
    } finally {
      // JLine passes Ctrl-C on as an interrupt, which must not reach the next statement.
      Thread.interrupted();
    }
  }

  @Override
  public void close() throws IOException {
    terminal.close();
  }
}
