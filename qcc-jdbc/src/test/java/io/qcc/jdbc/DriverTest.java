package io.qcc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.StoreStats;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DriverTest {
  @RegisterExtension final Actors actors = new Actors();
  @TempDir Path folder;

  @Test
  void isFoundWithNoClassForName() throws Exception {
    // Other drivers on the tests' class path may write to standard error.
    assertThat(ChildJvm.run(List.of(), Program.class).out()).isEqualToIgnoringNewLines("42");
  }

  @Test
  void itsVersionIsThatOfTheBuild() throws Exception {
    try (Connection connection = connect("mem:version")) {
      assertThat(Files.readString(Path.of("pom.xml")))
          .contains("<version>" + connection.getMetaData().getDriverVersion() + ".");
    }
  }

  @Test
  void aStoreInMemoryIsSharedByNameAndGoesWithItsLastConnection() throws SQLException {
    try (Connection first = connect("mem:shared");
        Connection other = connect("mem:other")) {
      first.createStatement().execute("create table t (n bigint)");
      connect("mem:shared;mustExist=true").close();
      try (Connection second = connect("mem:shared")) {
        assertThat(second.unwrap(Store.class).tables()).hasSize(1);
      }
      assertThat(other.unwrap(Store.class).tables()).isEmpty();
    }
    DriverFixture.fails("08001", () -> connect("mem:shared;mustExist=true"));
  }

  @Test
  void aStoreWithNoNameIsPrivate() throws SQLException {
    try (Connection first = connect("mem:");
        Connection second = connect("mem:")) {
      assertThat(first.unwrap(Store.class)).isNotSameAs(second.unwrap(Store.class));
    }
  }

  @Test
  void everySpellingOfAFolderSharesItsStore() throws Exception {
    Path link = Files.createSymbolicLink(folder.resolve("link"), folder);
    Path db = folder.resolve("a db");
    try (Connection first = connect(link + "/a db")) {
      first.createStatement().execute("create table t (n bigint)");
      for (Object name :
          List.of(
              db,
              db + "/",
              folder + "/none/../a db",
              Path.of("").toAbsolutePath().relativize(db))) {
        try (Connection other = connect(name.toString())) {
          assertThat(other.unwrap(Store.class)).isSameAs(first.unwrap(Store.class));
        }
      }
    }
    try (Store reopened = Store.open(db)) {
      assertThat(reopened.tables()).hasSize(1);
      assertThat(DriverFixture.fails("08001", () -> connect(db.toString())))
          .hasCauseInstanceOf(IOException.class);
    }
    connect(db.toString()).close();
  }

  @Test
  void aConnectionThatComesDuringTheLastCloseGetsTheReopenedStore() throws Exception {
    Connection last = connect(folder.toString());
    last.createStatement().execute("create table t (id bigint primary key)");
    Store store = last.unwrap(Store.class);
    CountDownLatch started = new CountDownLatch(1);
    CountDownLatch finish = new CountDownLatch(1);
    actors.run(
        "body",
        () ->
            store.run(
                Rows.create().write(store.table("t"), 1),
                txn -> {
                  txn.insert(store.table("t"), 1);
                  started.countDown();
                  finish.await();
                }));
    started.await();
    actors.run("closer", last::close);
    Eventually.until("closing has begun", () -> store.stats().health() == StoreStats.Health.CLOSED);
    Actor<Connection> opener = actors.call("opener", () -> connect(folder.toString())).parked();
    QccDataSource impatient = new QccDataSource();
    impatient.setUrl("jdbc:qcc:" + folder);
    impatient.setLoginTimeout(1);
    assertThatThrownBy(impatient::getConnection).isInstanceOf(SQLTimeoutException.class);
    finish.countDown();

    try (Connection next = opener.join()) {
      assertThat(DriverFixture.column(next.createStatement().executeQuery("select id from t")))
          .containsExactly(1L);
    }
  }

  @Test
  void connectionsThatComeAndGoNeverMeetAClosedStore() {
    actors.runAll(
        4,
        thread -> {
          for (int i = 0; i < 300; i++) {
            try (Connection connection = connect("mem:churn")) {
              assertThat(connection.createStatement().executeQuery("select 1").next()).isTrue();
            }
          }
        });
    DriverFixture.fails("08001", () -> connect("mem:churn;mustExist=true"));
  }

  @Test
  void propertiesReachTheStoreAndMustAgreeWithIt() throws SQLException {
    try (Connection first =
        DriverManager.getConnection(
            "jdbc:qcc:" + folder + "?memory=2m&relaxed=true", "sa", "secret")) {
      assertThat(first.unwrap(Store.class).stats().cacheBudgetBytes()).isEqualTo(2 << 20);
      connect(folder + ";RELAXED=true").close();
      DriverFixture.fails("08001", () -> connect(folder.toString()));
      DriverFixture.fails("08001", () -> connect(folder + ";relaxed=true;memory=3m"));
    }
    Properties info = new Properties();
    info.put("relaxed", false);
    DriverFixture.fails(
        "08001", () -> DriverManager.getConnection("jdbc:qcc:" + folder + ";relaxed=true", info));
    assertThat(new QccDriver().getPropertyInfo("jdbc:qcc:x;memory=1g", info))
        .extracting(property -> property.name + "=" + property.value)
        .contains("memory=1g", "relaxed=false", "mustExist=false");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ";mustExist=true",
        ";relaxed",
        ";socket=true",
        ";relaxed=yes",
        ";memory=1",
        ";memory=lots",
        ";memory=999999999999999g",
        ";DB_CLOSE_DELAY=-1",
        "\0"
      })
  void aBadPropertyMakesNoFolder(String ending) {
    DriverFixture.fails("08001", () -> connect(folder + "/db" + ending));
    assertThat(folder).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        " ",
        "mem",
        ":memory:",
        "file:db",
        "~/db",
        "mem:x;relaxed=true",
        "mem:x;socket=read"
      })
  void aUrlInAnotherDriversFormIsRefused(String place) {
    DriverFixture.fails("08001", () -> connect(place));
  }

  @Test
  void aClusterNeedsItsModuleAndOtherUrlsAreLeftAlone() throws SQLException {
    assertThatThrownBy(() -> connect("//HOST:PORT"))
        .hasMessageContaining("needs qcc-cluster on the class path")
        .hasFieldOrPropertyWithValue("SQLState", "08001");
    assertThat(new QccDriver().connect("jdbc:other:x", null)).isNull();
  }

  @Test
  void aStoreThatWasClosedUnderItsConnectionsTakesNoMore() throws SQLException {
    try (Connection connection = connect("mem:closed")) {
      assertThat(connection.isValid(0)).isTrue();
      connection.unwrap(Store.class).close();
      assertThat(connection.isValid(0)).isFalse();
      DriverFixture.fails("08003", () -> connection.createStatement().execute("select 1"));
      DriverFixture.fails("08001", () -> connect("mem:closed"));
    }
    connect("mem:closed").close();
  }

  @Test
  void aSourceNeverClosesTheStoreThatItWraps() throws SQLException {
    Store store = Store.inMemory();
    QccDataSource source = new QccDataSource(store);
    source.getConnection("anyone", "anything").close();

    assertThat(source.unwrap(Store.class).stats().health()).isEqualTo(StoreStats.Health.GOOD);
    assertThatThrownBy(() -> source.setUrl("jdbc:qcc:mem:"))
        .isInstanceOf(IllegalStateException.class);
    store.close();
    DriverFixture.fails("08001", source::getConnection);
    DriverFixture.fails("08001", new QccDataSource()::getConnection);
  }

  @Test
  void aStoreThatRefusesToCloseInsideABodyIsClosedByItsNextConnection() throws Exception {
    Connection last = connect(folder.toString());
    Store store = last.unwrap(Store.class);
    store.run(
        Rows.create(), txn -> assertThatThrownBy(last::close).isInstanceOf(SQLException.class));

    try (Connection next = connect(folder.toString())) {
      assertThat(next.unwrap(Store.class)).isSameAs(store);
    }

    assertThat(store.stats().health()).isEqualTo(StoreStats.Health.CLOSED);
  }

  private static Connection connect(String place) throws SQLException {
    return DriverManager.getConnection("jdbc:qcc:" + place);
  }

  static final class Program {
    public static void main(String[] args) throws SQLException {
      try (Connection connection = DriverManager.getConnection("jdbc:qcc:mem:x");
          ResultSet result = connection.createStatement().executeQuery("select 42")) {
        result.next();
        System.out.println(result.getInt(1));
      }
    }
  }
}
