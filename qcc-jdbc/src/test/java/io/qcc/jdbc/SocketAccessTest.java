package io.qcc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.command.AttachedSession;
import io.qcc.store.command.ClientSession;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SocketAccessTest {
  @TempDir Path folder;

  @Test
  void theUrlSaysWhatAnAttachedClientMayDo() throws Exception {
    try (Connection service = connect("")) {
      assertThat(AttachedSession.attach(folder)).isEmpty();
      DriverFixture.fails("08001", () -> connect(";socket=read"));
    }
    try (Connection service = connect(";socket=read")) {
      assertThatThrownBy(this::createTable).hasMessageContaining("read-only");
      connect("").close();
      DriverFixture.fails("08001", () -> connect(";socket=write"));
    }
    try (Connection service = connect(";socket=WRITE")) {
      createTable();
      assertThat(service.getMetaData().getTables(null, null, "notes", null).next()).isTrue();
    }
    assertThat(AttachedSession.attach(folder)).isEmpty();
  }

  @Test
  void aStoreThatCannotListenIsClosedAgain() throws Exception {
    Files.writeString(folder.resolve("qcc.sock"), "mine");

    assertThatThrownBy(() -> connect(";socket=read")).hasMessageContaining("is in the way");

    connect("").close();
  }

  private Connection connect(String properties) throws SQLException {
    return DriverManager.getConnection("jdbc:qcc:" + folder + properties);
  }

  private void createTable() throws IOException {
    try (ClientSession client = AttachedSession.attach(folder).orElseThrow()) {
      client.execute(
          "create table notes (n integer)", new ClientSession.Limits(1 << 20, Long.MAX_VALUE));
    }
  }
}
