package io.qcc.sim.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Objects;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The {@code qcc} command. It exits with 0, with 1 for a failure, and with 2 for wrong usage. */
@Command(
    name = "qcc",
    description = "Runs transactions with no deadlock and no abort, and measures them.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    versionProvider = Main.Version.class)
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    Console console =
        new Console(
            writer(FileDescriptor.out),
            writer(FileDescriptor.err),
            Console.isTerminal(1),
            Console.isTerminal(2));
    System.exit(execute(console, Qcc::create, args));
  }

  static int execute(Console console, Supplier<Scheduler> schedulers, String... args) {
    CommandLine command =
        new CommandLine(new Main())
            .addSubcommand(new SimCommand(console, schedulers))
            .addSubcommand(new ReplayCommand(console, schedulers))
            .addSubcommand(new LoadCommand(console))

            // SQL may start with a comment, which looks like an option.
            .addSubcommand(
                new CommandLine(new QueryCommand(console))
                    .setUnmatchedOptionsArePositionalParams(true))
            .addSubcommand(new CheckCommand(console))
            .addSubcommand(new CompletionCommand(console))
            .setOut(console.out())
            .setErr(console.err())
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler((e, given) -> console.fail(usage(e), ExitCode.USAGE))
            .setExecutionExceptionHandler(
                (e, line, parsed) ->
                    console.fail(new FlagWording().messageOf(e), ExitCode.SOFTWARE));
    try {
      int exitCode = command.execute(args);
      return console.out().checkError()
          ? console.fail("The output could not be written", ExitCode.SOFTWARE)
          : exitCode;
    } catch (OutOfMemoryError e) {
      return console.fail(
          "Out of memory (" + e.getMessage() + "): ask for less, or raise -Xmx in JAVA_OPTS",
          ExitCode.SOFTWARE);
    }
  }

  private static String usage(ParameterException mistake) {
    String help = mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help";
    return mistake.getMessage() + " (see '" + help + "')";
  }

  private static PrintWriter writer(FileDescriptor stream) {
    return new PrintWriter(new OutputStreamWriter(new FileOutputStream(stream), UTF_8), true);
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"qcc " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
