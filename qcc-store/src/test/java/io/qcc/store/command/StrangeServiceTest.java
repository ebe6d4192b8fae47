package io.qcc.store.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.wire.Frame;
import io.qcc.store.wire.Frame.Kind;
import io.qcc.store.wire.FrameWriter;
import io.qcc.store.wire.SocketFile;
import io.qcc.testing.Actors;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The client meets a mock of a service that is stopped, of another release, or faulty. */
class StrangeServiceTest {
  private static final Frame GREETING = Frame.of(Kind.GREETING, Frame.VERSION);

  @RegisterExtension final Actors actors = new Actors();
  @TempDir Path folder;
  private ServerSocketChannel service;

  @BeforeEach
  void bind() throws IOException {
    service = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    new SocketFile(folder).bind(service);
  }

  @AfterEach
  void close() throws IOException {
    service.close();
  }

  @Test
  void aServiceThatNeverGreetsIsGivenUp() {
    assertThatThrownBy(() -> AttachedSession.attach(folder, Duration.ofMillis(1)))
        .hasMessageContaining("has not answered");
  }

  @Test
  void anotherVersionIsRefusedByName() {
    answerWith(Frame.of(Kind.GREETING, 99L, "a later addition"));

    assertThatThrownBy(() -> AttachedSession.attach(folder)).hasMessageContaining("version 99");
  }

  @Test
  void aBackupThatFailsLeavesNoFileAndWritesNoneOutsideItsFolder() throws IOException {
    answerWith(
        GREETING, write("qcc.pages"), write("qcc.checkpoint.partial"), write("../out"), end());
    Path copy = folder.resolve("copy");

    try (ClientSession client = AttachedSession.attach(folder).orElseThrow()) {
      assertThatThrownBy(() -> client.backUp(copy)).hasMessageContaining("malformed");
    }

    assertThat(folder.resolve("out")).doesNotExist();
    assertThat(copy.toFile().list()).containsExactly("qcc.lock");
  }

  private static Frame write(String name) {
    return Frame.of(Kind.FILE, "WRITE", name, 0L, new byte[100]);
  }

  private static Frame end() {
    return Frame.of(Kind.END, false);
  }

  /** Sends these to the next client at once, and waits for it to leave. */
  private void answerWith(Frame... frames) {
    actors.run(
        "service",
        () -> {
          try (SocketChannel client = service.accept()) {
            FrameWriter writer = new FrameWriter(client);
            for (Frame frame : frames) {
              writer.add(frame);
            }
            writer.writeSome();
            ByteBuffer ignored = ByteBuffer.allocate(100);
            while (client.read(ignored) >= 0) {
              ignored.clear();
            }
          }
        });
  }
}
