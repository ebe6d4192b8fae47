package io.qcc.sim.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.List;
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
  private static final List<String> COMMANDS =
      List.of("sim", "replay", "load", "query", "check", "node", "status", "member", "completion");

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
    CommandLine command = new CommandLine(new Main());
    for (String name : neededBy(args)) {
      command.addSubcommand(subcommand(name, console, schedulers));
    }
    command
        .setOut(console.out())
        .setErr(console.err())
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((e, given) -> console.fail(usage(e), ExitCode.USAGE))
        .setExecutionExceptionHandler(
            (e, line, parsed) -> console.fail(new FlagWording().messageOf(e), ExitCode.SOFTWARE));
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

  /** Each command takes milliseconds to set up, so only the help and completion get them all. */
  private static List<String> neededBy(String[] args) {
    boolean one = args.length > 0 && COMMANDS.contains(args[0]) && !args[0].equals("completion");
    return one ? List.of(args[0]) : COMMANDS;
  }

  private static Object subcommand(String name, Console console, Supplier<Scheduler> schedulers) {
    return switch (name) {
      case "sim" -> new SimCommand(console, schedulers);
      case "replay" -> new ReplayCommand(console, schedulers);
      case "load" -> new LoadCommand(console);
      // SQL may start with a comment, which looks like an option.
      case "query" ->
          new CommandLine(new QueryCommand(console)).setUnmatchedOptionsArePositionalParams(true);
      case "check" -> new CheckCommand(console);
      case "node" -> new NodeCommand(console);
      case "status" -> new StatusCommand(console);
      case "member" -> new MemberCommand();
      case "completion" -> new CompletionCommand(console);
      default -> throw new AssertionError(name);
    };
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
