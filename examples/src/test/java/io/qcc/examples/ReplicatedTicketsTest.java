package io.qcc.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.ChildJvm;
import io.qcc.testing.Loopback;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplicatedTicketsTest {
  @Test
  void aRepeatedOrderGetsTheSameTicketAndNothingElseIsPrinted(@TempDir Path folder)
      throws Exception {
    List<String> args = new ArrayList<>(List.of(folder.toString()));
    for (int node = 0; node < 3; node++) {
      args.add(String.valueOf(Loopback.freeAddress().getPort()));
    }

    List<String> flags =
        Runtime.version().feature() >= 24
            ? List.of("--sun-misc-unsafe-memory-access=allow")
            : List.of();

    assertThat(
            ChildJvm.run(flags, ReplicatedTickets.class, args.toArray(String[]::new)).cleanOutput())
        .isEqualTo("ticket 1; sold [[1]]");
  }
}
