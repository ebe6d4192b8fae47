package io.qcc.sim.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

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
      List.of(
          "sim",
          "replay",
          "load",
          "query",
          "shell",
          "backup",
          "check",
          "node",
          "status",
          "member",
          "snapshot",
          "completion");

  private Main() {}

  public static void main(String[] args) {
    // For each command picocli would look up converters of these types, which no option has.
    System.setProperty("picocli.converters.excludes", "java[.](sql|time)[.].*");
    Console console =
        new Console(
            new StandardOutput(),
            writer(FileDescriptor.err),
            Console.isTerminal(1),
            Console.isTerminal(2));
    System.exit(execute(console, Qcc::create, args));
  }

  static int execute(Console console, Supplier<Scheduler> schedulers, String... args) {
    CommandLine command = commandFor(List.of(args), console, schedulers);
    configure(command, console)
        .setParameterExceptionHandler((e, given) -> console.fail(usage(e), ExitCode.USAGE))
        .setExecutionExceptionHandler(
            (e, line, parsed) -> console.fail(new FlagWording().messageOf(e), ExitCode.SOFTWARE));
    try {
      int exitCode = command.execute(args);
      return StandardOutput.hasLostOutput(console.out())
          ? console.fail("The output could not be written", ExitCode.SOFTWARE)
          : exitCode;
    } catch (OutOfMemoryError e) {
      return console.fail(
          "Out of memory (" + e.getMessage() + "): ask for less, or raise -Xmx in JAVA_OPTS",
          ExitCode.SOFTWARE);
    }
  }

  /** Sets how the arguments of a command are read, and where it prints. */
  static CommandLine configure(CommandLine command, Console console) {
    return command
        .setOut(console.out())
        .setErr(console.err())
        .registerConverter(Path.class, new LocalPath())
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true);
  }

  /** Each command takes milliseconds to set up, so only those that the arguments need are. */
  private static CommandLine commandFor(
      List<String> args, Console console, Supplier<Scheduler> schedulers) {
    CommandLine qcc = new CommandLine(new Main());
    String first = args.isEmpty() ? "" : args.get(0);
    boolean needsAll = args.contains("completion");
    for (String name : COMMANDS) {
      if (needsAll || args.contains(name)) {
        // SQL may start with a comment, which looks like an option.
        qcc.addSubcommand(
            new CommandLine(subcommand(name, console, schedulers))
                .setUnmatchedOptionsArePositionalParams(name.equals("query")));
      } else if (!COMMANDS.contains(first)) {
        qcc.addSubcommand(name, lineOfHelp(subcommand(name, console, schedulers)));
      }
    }
    return qcc;
  }

  private static CommandSpec lineOfHelp(Object command) {
    CommandSpec spec = CommandSpec.create();
    spec.usageMessage().description(command.getClass().getAnnotation(Command.class).description());
    return spec;
  }

  private static Object subcommand(String name, Console console, Supplier<Scheduler> schedulers) {
    return switch (name) {
      case "sim" -> new SimCommand(console, schedulers);
      case "replay" -> new ReplayCommand(console, schedulers);
      case "load" -> new LoadCommand(console);
      case "query" -> new QueryCommand(console);
      case "shell" -> new ShellCommand(console);
      case "backup" -> new BackupCommand(console);
      case "check" -> new CheckCommand(console);
      case "node" -> new NodeCommand(console);
      case "status" -> new StatusCommand(console);
      case "member" -> new MemberCommand();
      case "snapshot" -> new SnapshotCommand();
      case "completion" -> new CompletionCommand(console);
      default -> throw new AssertionError(name);
    };
  }

  private static String usage(ParameterException mistake) {
    String help = mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help";
    return mistake.getMessage() + suggestion(mistake) + " (see '" + help + "')";
  }

  private static String suggestion(ParameterException mistake) {
    if (mistake instanceof UnmatchedArgumentException unmatched && !unmatched.isUnknownOption()) {
      return unmatched.getSuggestions().stream()
          .findFirst()
          .map(command -> ". Did you mean '" + command + "'?")
          .orElse("");
    }
    return "";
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
