package io.qcc.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.qcc.store.command.AttachedSession;
import io.qcc.store.command.ClientSession;
import io.qcc.testing.ChildJvm;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The socket's file: who may use it, where it can be, and what is left of it. */
class StoreSocketTest extends SocketFixture {
  @Test
  void thereIsASocketOnlyFromTheCallUntilTheClose() throws IOException {
    assertThat(AttachedSession.attach(folder)).isEmpty();
    assertThat(AttachedSession.whyForbidden(folder)).isEmpty();

    StoreSocket.listen(store);
    assertThat(folder.toFile().list()).filteredOn(name -> name.contains("sock")).hasSize(1);
    assertThat(permissions(folder)).isEqualTo("rw-------");

    store.close();
    assertThat(folder).isDirectoryNotContaining("glob:**/qcc.sock*");
  }

  @Test
  void aStoreThatCannotListenSaysWhy() throws IOException {
    Path obstacle = Files.writeString(folder.resolve("qcc.sock"), "mine");
    assertThatThrownBy(() -> StoreSocket.listen(store)).hasMessageContaining("is in the way");
    assertThat(obstacle).hasContent("mine");
    assertThat(AttachedSession.attach(folder)).isEmpty();
    Files.delete(obstacle);

    StoreSocket.listen(store);
    fails("55006", () -> StoreSocket.listenForWrites(store));
    store.close();
    fails("08003", () -> StoreSocket.listen(store));
    try (Store inMemory = Store.inMemory();
        Store readOnly = Store.builder().openReadOnly(folder)) {
      fails("55000", () -> StoreSocket.listen(inMemory));
      fails("55000", () -> StoreSocket.listen(readOnly));
    }
  }

  @Test
  void aFolderMayBeLongerThanASocketsAddress() throws IOException {
    Path deep = root.resolve("d".repeat(200)).resolve("e".repeat(200));
    try (Store far = Store.open(deep)) {
      StoreSocket.listen(far);
      try (ClientSession client = AttachedSession.attach(deep).orElseThrow()) {
        assertThat(value(client, "select 1")).isEqualTo(1L);
      }
      assertThat(permissions(deep)).isEqualTo("rw-------");
    }
  }

  @Test
  void evenAUserWhomNoPermissionBindsMustBeTheOwner() throws IOException {
    assumeTrue(System.getProperty("user.name").equals("root"), "Only root can give a file away");
    StoreSocket.listen(store);

    Files.setAttribute(folder.resolve("qcc.sock"), "unix:uid", 12345);

    assertThatThrownBy(this::attach).hasMessageContaining("run the command as 12345");
  }

  @Test
  @Tag("slow")
  void aKilledServiceLeavesASocketThatUpsetsNothing() throws Exception {
    store.close();
    ProcessBuilder command = ChildJvm.command(List.of(), Service.class, folder.toString());
    command.command().addAll(0, List.of("sh", "-c", "umask 0 && exec \"$@\"", "sh"));
    Process service = command.redirectErrorStream(true).start();
    try (BufferedReader output = service.inputReader(UTF_8)) {
      assertThat(output.readLine()).isEqualTo("listening");
      assertThat(permissions(folder)).isEqualTo("rw-------");
      ClientSession client = attach();
      assertThat(value(client, "select count(*) from digits")).isEqualTo(10L);
      service.destroyForcibly().waitFor();
      assertThatThrownBy(() -> rows(client, "select 1")).hasMessageContaining("is lost");
    } finally {
      service.destroyForcibly();
    }

    assertThat(folder.resolve("qcc.sock")).exists();
    assertThat(AttachedSession.attach(folder)).isEmpty();
    assertThat(Store.check(folder)).isPositive();
    // A kill in the midst of binding leaves this.
    Files.createFile(Files.createDirectory(folder.resolve("qcc.sock.partial")).resolve("qcc.sock"));
    store = Store.open(folder);
    StoreSocket.listen(store);
    assertThat(value(attach(), "select count(*) from digits")).isEqualTo(10L);
  }

  @Test
  @Tag("slow")
  void aServiceThatForgetsToCloseStillExitsAndPrintsNothing() throws Exception {
    store.close();
    List<String> flags = List.of("--limit-modules", "java.base", "-XX:TieredStopAtLevel=1");

    ChildJvm child = ChildJvm.run(flags, Forgetful.class, folder.toString());

    assertThat(child.cleanOutput()).isEqualTo("[0]");
  }

  private static String permissions(Path folder) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve("qcc.sock")));
  }

  static final class Service {
    public static void main(String[] args) throws IOException {
      try (Store store = Store.open(Path.of(args[0]))) {
        StoreSocket.listen(store);
        System.out.println("listening");
        System.in.readAllBytes();
      }
    }
  }

  static final class Forgetful {
    public static void main(String[] args) throws IOException {
      StoreSocket.listen(Store.open(Path.of(args[0])));
      ClientSession client = AttachedSession.attach(Path.of(args[0])).orElseThrow();
      ClientSession.Limits limits = new ClientSession.Limits(1 << 20, Long.MAX_VALUE);
      System.out.println(client.execute("select min(n) from digits", limits).next());
    }
  }
}
