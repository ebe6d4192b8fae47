package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.failure.ConstraintException;
import io.qcc.store.failure.ForeignKeyException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A program can tell failures apart by their types, their SQLSTATEs and what they are about. */
class FailuresTest {
  private static final LocalDate DAY = LocalDate.of(2024, 1, 2);

  @RegisterExtension final Actors actors = new Actors();

  private final Store store = Store.inMemory();
  private Table shop;
  private Table sale;

  @BeforeEach
  void fill() {
    store.execute("create table shop (id int primary key, n int)");
    store.execute(
        "create table sale (day date, code varchar, shop int references shop, primary key (day, code))");
    store.execute("insert into shop values (1, 9223372036854775807)");
    store.execute("insert into sale values (?, 'a', 1)", DAY);
    shop = store.table("shop");
    sale = store.table("sale");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          insert into shop values (1, 0) | DuplicateKeyException 23505 shop shop_pkey [1]
          insert into shop (n) values (0) | NotNullException 23502 shop shop_pkey []
          update sale set shop = 9 | ForeignKeyException 23503 sale sale_shop_fkey [9]
          delete from shop | ForeignKeyException 23503 sale sale_shop_fkey [1]
          update shop set id = 2 | ForeignKeyException 23503 sale sale_shop_fkey [1]
          update shop set n = n + 1 | NumericOverflowException 22003 - - []
          update shop set n = 'x' | InvalidRequestException 22P02 shop - []
          drop table shop | InvalidStateException 2BP01 shop - []
          select * from shops | InvalidRequestException 42P01 shops - []
          select z from shop | InvalidRequestException 42703 shop - []
          select id from shop a, shop b | InvalidRequestException 42702 - - []
          create table shop (a int) | InvalidRequestException 42P07 shop - []
          create table x (a int, a int) | InvalidRequestException 42701 x - []
          create table x (a date references shop) | InvalidRequestException 42830 x - []
          drop index i | InvalidRequestException 42704 - - []
          selec 1 | InvalidRequestException 42601 - - []
          truncate shop | InvalidRequestException 0A000 - - []
          select nothing(1) | InvalidRequestException 42883 - - []
          select id, count(*) from shop | InvalidRequestException 42803 - - []
          select 1 from sale where day = 1 | InvalidRequestException 42804 - - []
          select cast('x' as int) | InvalidRequestException 22P02 - - []
          select date '2023-02-29' | InvalidRequestException 22007 - - []
          select cast(1e30 as int) | InvalidRequestException 22003 - - []
          select lpad('', 2000000, 'x') | InvalidRequestException 22001 - - []
          select ? | InvalidRequestException 08P01 - - []
          """)
  void ofAStatement(String sql, String expected) {
    assertThat(describe(() -> store.execute(sql).toList())).isEqualTo(expected);
  }

  @Test
  void aLoadsReferencesAreCheckedAtItsCommit(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("sale.csv"), "day,code,shop\n2024-01-03,b,9\n");
    assertThatThrownBy(() -> store.load(CsvLoad.of(file))).isInstanceOf(ForeignKeyException.class);
  }

  @Test
  void aMissingRowDiffersFromAnUndeclaredOne() {
    Rows rows = Rows.writing(shop, 2).read(shop, 1);
    assertThat(describe(rows, txn -> txn.get(shop, 2)))
        .isEqualTo("MissingRowException P0002 shop - [2]");
    assertThat(describe(rows, txn -> txn.get(shop, 3)))
        .isEqualTo("UndeclaredAccessException 42501 shop - [3]");
    assertThat(describe(rows, txn -> txn.get(shop, 1).delete()))
        .isEqualTo("UndeclaredAccessException 42501 shop - [1]");
    assertThat(describe(rows, txn -> txn.scan(shop)))
        .isEqualTo("UndeclaredAccessException 42501 shop - []");
  }

  @Test
  void aBodyFailsAsAStatementDoes() {
    List<Object> key = List.of(DAY, "a");
    Rows rows = Rows.create().write(sale, key).write(shop, 1).read(shop, 9);
    assertThat(describe(rows, txn -> txn.insert(sale, key)))
        .isEqualTo("DuplicateKeyException 23505 sale sale_pkey [2024-01-02, a]");
    assertThat(describe(rows, txn -> txn.get(sale, key).set(sale.column("shop"), 9)))
        .isEqualTo("ForeignKeyException 23503 sale sale_shop_fkey [9]");
    assertThat(describe(rows, txn -> txn.get(shop, 1).delete()))
        .isEqualTo("ForeignKeyException 23503 sale sale_shop_fkey [1]");
    assertThat(describe(rows, txn -> txn.get(shop, 1).add(shop.column("n"), 1)))
        .isEqualTo("NumericOverflowException 22003 - - []");
    assertThat(describe(rows, txn -> txn.get(shop, 1).set(shop.column("n"), "x")))
        .isEqualTo("InvalidRequestException 42804 shop - []");
    try (OrderedLog log = store.ordered(1)) {
      assertThat(describe(rows, txn -> log.close()))
          .isEqualTo("InvalidStateException 25001 - - []");
    }
    assertThat(describe(rows, txn -> store.execute("delete from sale")))
        .isEqualTo("InvalidStateException 25001 - - []");
  }

  @Test
  void aTimeOutDiffersFromACancel() {
    Query cancelled = Query.of("select 1");
    cancelled.cancel();
    assertThat(describe(() -> store.execute(cancelled)))
        .isEqualTo("QueryCancelledException 57014 - - []");
    assertThat(describe(() -> store.execute(Query.of("select 1").timeout(Duration.ZERO))))
        .isEqualTo("QueryTimedOutException 57014 - - []");
    assertThat(describe(() -> store.execute(Query.of("select * from shop order by n").memory(1))))
        .isEqualTo("QueryMemoryException 53200 - - []");
  }

  @Test
  void ofAStoreOrATableThatIsGone() {
    store.dropTable("sale");
    assertThat(describe(sale::schema)).isEqualTo("InvalidStateException 42P01 sale - []");
    store.close();
    assertThat(describe(() -> store.execute("select 1")))
        .isEqualTo("InvalidStateException 08003 - - []");
    assertThat(describe(Rows.writing(shop, 1), txn -> {}))
        .isEqualTo("InvalidStateException 08003 - - []");
  }

  @Test
  void whileTheStoreWaitsToCloseANewCallIsToldThatItIsClosed() {
    List<Actor<Void>> closer = new ArrayList<>();
    store.run(
        Rows.writing(shop, 1),
        txn -> {
          closer.add(actors.run("closer", store::close).parked());
          Runnable body = () -> store.run(Rows.writing(shop, 2), other -> {});
          for (Runnable call : List.of(body, () -> store.execute("delete from sale"))) {
            assertThat(actors.call("late", () -> describe(call)).join())
                .isEqualTo("InvalidStateException 08003 - - []");
          }
        });
    closer.get(0).join();
  }

  @Test
  void tooManyRowsArePastALimit() {
    Rows rows = Rows.create();
    assertThat(describe(() -> LongStream.range(0, 1_000_000).forEach(id -> rows.read(shop, id))))
        .isEqualTo("InvalidRequestException 54000 - - []");
  }

  @Test
  void eachIsStillOfItsReleasedType() {
    assertThatThrownBy(() -> store.run(Rows.writing(shop, 2), txn -> txn.get(shop, 2)))
        .isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> store.execute("delete from shop"))
        .isInstanceOf(ConstraintException.class);
    assertThat(new ConstraintException("by a user").sqlState()).isEqualTo("23000");
    assertThat(new StoreFailedException(new IOException()).sqlState()).isEqualTo("58030");
  }

  @Test
  void whatItIsAboutSurvivesSerialization() throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(catchThrowable(() -> store.execute("insert into sale select * from sale")));
    }
    SqlFailure copy =
        (SqlFailure)
            new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    assertThat(copy.key()).containsExactly(DAY, "a");
  }

  private String describe(Rows rows, Body<RuntimeException> body) {
    return describe(() -> store.run(rows, body));
  }

  private static String describe(Runnable work) {
    Throwable thrown = catchThrowable(work::run);
    assertThat(thrown).isInstanceOf(SqlFailure.class);
    SqlFailure failure = (SqlFailure) thrown;
    return String.join(
        " ",
        thrown.getClass().getSimpleName(),
        failure.sqlState(),
        failure.table().orElse("-"),
        failure.constraint().orElse("-"),
        failure.key().toString());
  }
}
