package io.qcc.sim.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Runs {@code qcc completion}, which prints a completion script for a shell. */
@Command(
    name = "completion",
    description = "Prints a script that completes qcc's commands in bash and zsh.",
    footer = "%nExample:%n  source <(qcc completion)")
final class CompletionCommand implements Runnable {
  private final Console console;

  @Spec CommandSpec spec = CommandSpec.create();

  CompletionCommand(Console console) {
    this.console = console;
  }

  @Override
  public void run() {
    console.out().println(AutoComplete.bash("qcc", spec.root().commandLine()));
  }
}
