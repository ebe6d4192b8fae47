package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.qcc.store.Store;
import io.qcc.store.StoreSocket;
import io.qcc.testing.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Types at the shell as a person does. A result is worded so that no echo can be taken for it. */
@Tag("slow")
class ShellTerminalTest {
  private static final String PROMPT = "qcc> ";
  private static final String CTRL_C = "\u0003";
  private static final String CTRL_D = "\u0004";
  private static final String UP = "\u001bOA";
  private static final String ENDLESS =
      "select count(*) from numbers a, numbers b, numbers c, numbers d"
          + " where a.amount + b.amount + c.amount > d.amount;\r";

  @TempDir Path folder;

  @Test
  void aPersonEditsCompletesCancelsAndComesBack() throws Exception {
    assumeTrue(PseudoTerminal.isAvailable());
    Files.writeString(folder.resolve("numbers.csv"), "amount\n" + "1\n".repeat(3000));
    try (PseudoTerminal terminal = start("xterm")) {
      terminal.expect("no store", PROMPT);
      terminal.type(".load ~/numb\t\r").expect("3,000 rows", PROMPT);
      terminal.type("select sum(amo\t) + 7\r").expect("...> ");
      terminal.type("from numb\t;\r").expect("3007", "(1 row)", PROMPT);
      terminal.type("select upper('é!\\x');\r").expect("!\\X", PROMPT);
      terminal.type("select nothing;\r").expect("Error: ", PROMPT);
      terminal.type("drop table numbers").expect("numbers");
      terminal.type(CTRL_C).expect(PROMPT);

      // An idle shell holds no lock, so a service can start, and the next statement attaches.
      try (Store service = Store.open(folder.resolve("db"))) {
        StoreSocket.listen(service);
        cancelAQuery(terminal);
      }
      cancelAQuery(terminal);

      terminal.type("begin; delete from numbers;\r").expect("3000", "qcc*> ");
      terminal.type("select count(*) + 5000 from numbers;\r").expect("(1 row)", "qcc*> ");
      terminal.type(CTRL_D).expect("rolled back");
      assertThat(terminal.exitCode()).isZero();
      assertThat(terminal.output()).doesNotContainIgnoringCase("warning");
    }
    assertThat(Files.getPosixFilePermissions(folder.resolve(".qcc_history")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    try (PseudoTerminal terminal = start("xterm")) {
      terminal.expect("This is the store", PROMPT);
      terminal.type(UP + "\r").expect("8000", PROMPT);
      assertThat(terminal.type("exit\r").exitCode()).isZero();
    }
  }

  @Test
  void aTerminalThatCannotEditStillCancels() throws Exception {
    assumeTrue(PseudoTerminal.isAvailable());
    try (Store store = Store.open(folder.resolve("db"))) {
      store.execute("create table numbers (amount int)");
      store.execute("insert into numbers values (1)" + ", (1)".repeat(2999));
    }
    try (PseudoTerminal terminal = start("dumb")) {
      cancelAQuery(terminal.expect(PROMPT));
      assertThat(terminal.type(".quit\r").exitCode()).isZero();
    }
  }

  /** Ctrl-C stops the second statement of the entry, whether or not that has begun. */
  private static void cancelAQuery(PseudoTerminal terminal) throws IOException {
    terminal.type("select 4000 + 2;" + ENDLESS).expect("4002", "(1 row)");
    terminal.type(CTRL_C).expect("cancelled", PROMPT);
  }

  private PseudoTerminal start(String type) throws IOException {
    // The manifest of qcc.jar has the same effect as this flag.
    List<String> flags = List.of("--enable-native-access=ALL-UNNAMED");
    ProcessBuilder shell = ChildJvm.command(flags, Main.class, "shell", "" + folder.resolve("db"));
    shell.environment().put("HOME", folder.toString());
    shell.environment().put("TERM", type);
    shell.environment().remove("QCC_HISTORY");
    return new PseudoTerminal(shell, Files.createTempFile(folder, "screen", ""));
  }
}
