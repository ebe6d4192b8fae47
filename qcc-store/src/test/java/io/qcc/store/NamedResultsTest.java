package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.SqlFailure;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.Configuration;
import java.lang.module.ModuleFinder;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import javax.tools.ToolProvider;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Results that are read by the names of their columns, and as records. */
class NamedResultsTest {
  private final Store store = Store.inMemory();

  private record User(int userId, String eMail, Long age) {}

  private record Positive(long n) {
    Positive {
      if (n <= 0) {
        throw new ArithmeticException("not positive");
      }
    }

    @SuppressWarnings("unused") // It must not be taken for the canonical constructor.
    Positive(String n) {
      this(1);
    }
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void rowsAreReadByNameInAnyCaseAndOutliveTheirResult() {
    store.execute("create table t (id integer primary key, price decimal(9, 2), name text)");
    store.execute("insert into t values (1, 2.5, 'one'), (2, null, null)");
    List<ResultRow> rows = new ArrayList<>();
    try (Result result = store.execute("select id, price, name as \"Full Name\" from t")) {
      result.rows().forEach(rows::add);
      assertRefused("24000", "only once", () -> result.rows().iterator());
    }

    assertThat(rows).map(row -> row.getLong("ID")).containsExactly(1L, 2L);
    assertThat(rows).map(row -> row.getString("full name")).containsExactly("one", null);
    assertThat(rows.get(0).getDecimal("price")).isEqualTo("2.50");
    assertThat(rows.get(1).get("price")).isNull();
    assertThat(rows.get(0)).hasToString("[1, 2.50, one]");
  }

  @Test
  void aNameMustFitExactlyOneColumn() {
    ResultRow row = row("select 1 as total, 2 as id, 3 as ID");

    assertThat(row.getLong("total")).isEqualTo(1);
    assertRefused("42703", "did you mean total?", () -> row.get("totals"));
    assertRefused("42702", "more than one column id", () -> row.get("id"));
  }

  @Test
  void aValueIsConvertedIfNothingIsLost() {
    UUID id = new UUID(-1, 1);
    ResultRow row =
        row("select sum(7) as n, 0.25 as q, 'MONDAY' as d, ? as u, x'01' as b, true as t", id);

    assertThat(row.getLong("n")).isEqualTo(7);
    assertThat(row.get("n", int.class)).isEqualTo(7);
    assertThat(row.get("n", Short.class)).isEqualTo((short) 7);
    assertThat(row.get("n", byte.class)).isEqualTo((byte) 7);
    assertThat(row.get("n", BigInteger.class)).isEqualTo(7);
    assertThat(row.get("q", double.class)).isEqualTo(0.25);
    assertThat(row.get("d", DayOfWeek.class)).isEqualTo(DayOfWeek.MONDAY);
    assertThat(row.get("u", UUID.class)).isEqualTo(id);
    assertThat(row.get("b", byte[].class)).containsExactly(1);
    assertThat(row.get("t", boolean.class)).isTrue();
    assertThat(row("select 7 as n").getDecimal("n")).isEqualTo(BigDecimal.valueOf(7));
  }

  @ParameterizedTest(name = "{0} as {1}")
  @CsvSource(
      quoteCharacter = '"',
      value = {
        "null, long, 22002",
        "null, boolean, 22002",
        "2147483648, int, 22003",
        "9223372036854775808, long, 22003",
        "128, byte, 22003",
        "1.5, long, 22003",
        "0.1, double, 22003",
        "9007199254740993, double, 22003",
        "4 / 2, long, 42804",
        "1e0, float, 42804",
        "1, java.lang.String, 42804",
        "1, boolean, 42804",
        "'1', long, 42804",
        "now(), java.time.Instant, 42804",
        "'monday', java.time.DayOfWeek, 22P02"
      })
  void anyOtherIsRefusedByTheNameOfItsColumn(String value, Class<?> type, String sqlState) {
    ResultRow row = row("select " + value + " as culprit");

    assertRefused(sqlState, "culprit", () -> row.get("culprit", type));
  }

  @Test
  void componentsTakeTheColumnsOfTheirNames() {
    record Stamp(Instant createdAt) {}
    String sql = "select null::int as AGE, 'a@b' as email, ? as created_at, 7 as user_id";

    assertThat(store.execute(sql, Instant.EPOCH).toRecords(User.class))
        .containsExactly(new User(7, "a@b", null));
    ResultRow row = row(sql, Instant.EPOCH);
    assertThat(row.toRecord(Stamp.class)).isEqualTo(new Stamp(Instant.EPOCH));
    assertThat(row.toRecord(User.class)).isEqualTo(new User(7, "a@b", null));
  }

  @Test
  void namesAreMatchedEvenIfThereIsNoRow() {
    assertRefused(
        "42703",
        "no column eMail for the record User",
        () -> store.execute("select 1 as user_id, 2 as age limit 0").toRecords(User.class));
    assertRefused(
        "42702",
        "more than one column n for the record Positive",
        () -> store.execute("select 1 as n, 2 as n_ limit 0").toRecords(Positive.class));
    assertRefused("22023", "not a record", () -> store.execute("select 1").toRecords(Record.class));
  }

  @Test
  void whatTheConstructorThrowsComesOutAndClosesTheResult() {
    Result result = store.execute("select 0 as n");
    assertThatThrownBy(() -> result.toRecords(Positive.class))
        .isExactlyInstanceOf(ArithmeticException.class)
        .hasMessage("not positive");

    Result unread = store.execute("select 1 as other");
    assertRefused("42703", "no column n", () -> unread.toRecords(Positive.class));
    assertRefused("24000", "closed", unread::toList);
  }

  @Test
  void aNamedModuleMustExportOrOpenItsRecord(@TempDir Path folder) throws Exception {
    ClassLoader app =
        compileModule(
            folder,
            "module app { exports shown; opens opened; }",
            "package shown; public record Public(long n) {}",
            "package shown; record Hidden(long n) {}",
            "package opened; record Hidden(long n) {}");
    ResultRow row = row("select 1 as n");

    assertThat(row.toRecord(recordIn(app, "shown.Public"))).hasToString("Public[n=1]");
    assertThat(row.toRecord(recordIn(app, "opened.Hidden"))).hasToString("Hidden[n=1]");
    assertRefused(
        "22023",
        "\"opens shown to io.qcc.store\" to module app",
        () -> row.toRecord(recordIn(app, "shown.Hidden")));
  }

  /** The first source is the module's declaration, and the second holds the class Public. */
  private static ClassLoader compileModule(Path folder, String... sources) throws IOException {
    Path classes = folder.resolve("classes");
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", classes.toString()));
    for (int i = 0; i < sources.length; i++) {
      String name = i == 0 ? "module-info" : i == 1 ? "Public" : "Source" + i;
      arguments.add(Files.writeString(folder.resolve(name + ".java"), sources[i]).toString());
    }
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(InputStream.nullInputStream(), null, null, arguments.toArray(String[]::new));
    assertThat(status).isZero();
    Configuration modules =
        ModuleLayer.boot()
            .configuration()
            .resolve(ModuleFinder.of(classes), ModuleFinder.of(), Set.of("app"));
    return ModuleLayer.boot().defineModulesWithOneLoader(modules, null).findLoader("app");
  }

  private static Class<? extends Record> recordIn(ClassLoader loader, String name)
      throws ClassNotFoundException {
    return loader.loadClass(name).asSubclass(Record.class);
  }

  private ResultRow row(String sql, Object... parameters) {
    try (Result result = store.execute(sql, parameters)) {
      return result.rows().iterator().next();
    }
  }

  private static void assertRefused(String sqlState, String words, ThrowingCallable call) {
    assertThatThrownBy(call)
        .hasMessageContaining(words)
        .isInstanceOfSatisfying(
            SqlFailure.class, failure -> assertThat(failure.sqlState()).isEqualTo(sqlState));
  }
}
