package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The mistakes that the commands of a cluster refuse before they start or reach a node. */
class ClusterUsageTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"backup:2026", "db:7001", "./qcc:/db"})
  void aFolderMayHaveAColonInItsName(String name) {
    assertThat(new LocalPath().convert(name)).isEqualTo(Path.of(name));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2 | node DIR --id a                                                     | --peers
          2 | node DIR --id a --peers FIRST                                       | ID=HOST:PORT
          2 | node DIR --id a --peers a=127.0.0.1                                 | HOST:PORT
          2 | node DIR --id a --peers a=127.0.0.1:70000                           | 65535
          2 | node DIR --id a --peers b=FIRST                                     | must include
          2 | node DIR --id a --peers a=FIRST,a=SECOND                            | repeats
          2 | node DIR --id a --peers a=FIRST,b=FIRST                             | repeats
          2 | node DIR --id a --peers a=FIRST --tls-ca x                          | all of
          2 | node DIR --id a --peers a=FIRST --tls-ca x --insecure               | cannot go with
          1 | node DIR --id a --peers a=FIRST --tls-ca x --tls-key x --tls-cert x | Cannot read
          2 | status DIR                                                          | qcc://
          2 | member                                                              | subcommand
          2 | member add qcc://FIRST n4                                           | ID=HOST:PORT
          2 | query qcc:// x                                                      | HOST:PORT
          2 | query qcc://FIRST x --memory 1g                                     | not for a cluster
          2 | query qcc://FIRST x --timeout 3601                                  | at most 3600
          2 | query jdbc:qcc://FIRST x                                            | address is qcc://
          2 | query qcc:/FIRST x                                                  | address is qcc://
          2 | load qcc://FIRST DIR                                                | like a cluster
          2 | check qcc://FIRST                                                   | like a cluster
          2 | sim 1 9 --db qcc://FIRST                                            | like a cluster
          2 | node DIR --id a/b --peers a/b=FIRST                                 | letters, digits
          2 | query DIR x --tls-ca x                                              | for a cluster
          2 | sim 1 9 --cluster 3                                                 | --workload transfer
          2 | sim 1 9 --workload transfer --cluster 0                             | from 1 to 9
          2 | sim 1 9 --workload transfer --kill-every 1                          | --cluster 3
          2 | sim 1 9 --workload transfer --cluster 2 --kill-every 1              | --cluster 3
          2 | sim 1 9 --workload transfer --cluster 3 --db DIR                    | cannot go with
          2 | sim 1 1000001 --workload transfer --cluster 3                       | at most
          """)
  void aMistakeGetsOneSentenceAndLeavesNothing(int exitCode, String line, String words)
      throws IOException {
    // The test holds the ports, so that a command that is not refused reaches no other program.
    InetAddress loopback = InetAddress.getByName("127.0.0.1");
    try (ServerSocket first = new ServerSocket(0, 1, loopback);
        ServerSocket second = new ServerSocket(0, 1, loopback)) {
      Cli.run(
              line.replace("FIRST", "127.0.0.1:" + first.getLocalPort())
                  .replace("SECOND", "127.0.0.1:" + second.getLocalPort())
                  .replace("DIR", folder.resolve("new").toString()))
          .assertRefused(exitCode, words);
    }
    assertThat(folder).isEmptyDirectory();
  }
}
