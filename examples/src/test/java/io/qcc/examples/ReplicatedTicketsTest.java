package io.qcc.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.ChildJvm;
import java.net.InetAddress;
import java.net.ServerSocket;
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
    InetAddress loopback = InetAddress.getByName("127.0.0.1");
    try (ServerSocket a = new ServerSocket(0, 1, loopback);
        ServerSocket b = new ServerSocket(0, 1, loopback);
        ServerSocket c = new ServerSocket(0, 1, loopback)) {
      List.of(a, b, c).forEach(free -> args.add(String.valueOf(free.getLocalPort())));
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
