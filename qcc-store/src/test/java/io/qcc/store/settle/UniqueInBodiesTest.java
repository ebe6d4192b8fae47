package io.qcc.store.settle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Body;
import io.qcc.store.Column;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What UNIQUE means to a body, in each way of running one. */
@ParameterizedClass
@EnumSource(Way.class)
class UniqueInBodiesTest {
  @Parameter Way way;
  private final Store store = Store.inMemory();
  private final Table users =
      store.createTable(
          Schema.dimension("users")
              .column("id", Type.INTEGER)
              .column("email", Type.STRING)
              .column("team", Type.STRING)
              .column("shirt", Type.INTEGER)
              .key("id")
              .unique("email")
              .unique("team", "shirt"));
  private final Column email = users.column("email");
  private final Rows some = Rows.writing(users, 1, 2, 3, 4);

  @BeforeEach
  void fill() {
    store.execute("insert into users values (1, 'ann', 'red', 1), (2, 'bob', 'blue', 2)");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void aFailureNamesTheConstraintAndTheValue() {
    DuplicateKeyException single =
        refusalOf(Rows.writing(users, 3), txn -> txn.insert(users, 3).set(email, "ann"));
    DuplicateKeyException pair =
        refusalOf(Rows.writing(users, 2), txn -> dress(txn.get(users, 2), "red", 1));

    assertThat(single.sqlState()).isEqualTo("23505");
    assertThat(single.table()).hasValue("users");
    assertThat(single.constraint()).hasValue("users_email_key");
    assertThat(single.key()).containsExactly("ann");
    assertThat(pair.key()).containsExactly("red", 1L);
    assertThat(pair)
        .hasMessage(
            "There is already a row of table users with team = 'red' and shirt = 1, and constraint"
                + " users_team_shirt_key allows only one");
  }

  @Test
  void oneTransactionCannotTakeAValueTwice() {
    for (String value : List.of("new", "ann")) {
      Body<RuntimeException> body =
          txn -> {
            txn.get(users, 1).delete();
            txn.insert(users, 3).set(email, value);
            txn.insert(users, 4).set(email, value);
          };
      assertThat(refusalOf(some, body).key()).containsExactly(value);
    }
  }

  @Test
  void aValueThatItsRowKeepsIsNotFree() {
    Body<RuntimeException> body =
        txn -> {
          txn.get(users, 1).delete();
          txn.insert(users, 1).set(email, "ann");
          txn.get(users, 2).set(email, "ann");
        };

    assertThat(refusalOf(some, body).key()).containsExactly("ann");
    assertThat(refusalOf(Rows.create().whole(users), body).key()).containsExactly("ann");
    run(some, txn -> txn.get(users, 1).set(email, "bob").set(email, "ann"));
  }

  @Test
  void nullsAreDistinct() {
    run(some, txn -> dress(txn.insert(users, 3), "red", null));
    run(some, txn -> dress(txn.insert(users, 4), "red", null));
    run(some, txn -> dress(txn.get(users, 1).set(email, null), "red", null));

    assertThat(emails()).isEqualTo("[[null], [bob], [null], [null]]");
  }

  @Test
  void valuesMayChangePlaces() {
    run(
        some,
        txn -> {
          dress(txn.get(users, 1).set(email, "bob"), "blue", 2);
          dress(txn.get(users, 2).set(email, "ann"), "red", 1);
        });
    run(
        some,
        txn -> {
          txn.insert(users, 3).set(email, "bob");
          txn.get(users, 1).delete();
        });

    assertThat(emails()).isEqualTo("[[ann], [bob]]");
    assertThat(refusalOf(some, txn -> dress(txn.get(users, 3), "red", 1))).isNotNull();
    run(some, txn -> dress(txn.get(users, 3), "blue", 2));
  }

  @Test
  void theSqlOfABodyIsHeldToItAtTheCommit() {
    String insert = "insert into users (id, email) values (3, 'ann')";
    assertThat(refusalOf(some, txn -> txn.execute(insert)).key()).containsExactly("ann");
    assertThat(
            refusalOf(some, txn -> txn.execute("update users set email = 'x' where id in (1, 2)"))
                .key())
        .containsExactly("x");

    run(
        some,
        txn -> {
          txn.execute(insert);
          txn.execute("update users set id = 4, email = 'bob' where id = 1");
          txn.execute("delete from users where id = 2");
        });

    assertThat(emails()).isEqualTo("[[ann], [bob]]");
  }

  @Test
  void manyRowsAtOnceAreHeldToItToo() {
    long[] ids = {1, 2};
    Column shirt = users.column("shirt");
    store.execute("update users set team = 'red'");
    Rows both = Rows.create().addAll(users, ids, new boolean[] {true, true}, 2);

    run(both, txn -> txn.setLongs(shirt, ids, new long[] {2, 1}, 2));
    assertThat(refusalOf(both, txn -> txn.setLongs(shirt, ids, new long[] {1}, 1)).key())
        .containsExactly("red", 1L);
  }

  @Test
  void valuesOfEachTypeAreComparedAsValues() {
    String prefix = "x".repeat(50_000);
    UUID id = new UUID(-1, 7);
    repeats(Type.STRING, prefix + "a", prefix + "a", prefix + "b");
    repeats(Type.NUMERIC, new BigDecimal("1.50"), new BigDecimal("1.5"), 15);
    repeats(Type.decimal(2), 3, new BigDecimal("3.00"), new BigDecimal("0.03"));
    repeats(Type.DOUBLE, 0.0, -0.0, Double.NaN);
    repeats(Type.BOOLEAN, true, true, false);
    repeats(Type.DATE, LocalDate.EPOCH, LocalDate.EPOCH, LocalDate.of(2000, 1, 1));
    repeats(Type.TIMESTAMPTZ, Instant.EPOCH, Instant.ofEpochSecond(0, 1), Instant.ofEpochMilli(1));
    repeats(Type.UUID, id, UUID.fromString(id.toString()), new UUID(7, -1));
    repeats(Type.BYTES, new byte[] {1, 0}, new byte[] {1, 0}, new byte[] {1});
  }

  /** The table has no key, so its rows are appended. */
  private void repeats(Type type, Object value, Object equal, Object other) {
    Table table = store.createTable(Schema.fact("t").column("v", type).unique("v"));
    Rows rows = Rows.create().append(table);
    Column column = table.column("v");

    run(rows, txn -> txn.append(table).set(column, value));
    assertThat(refusalOf(rows, txn -> txn.append(table).set(column, equal)).key()).hasSize(1);
    run(rows, txn -> txn.append(table).set(column, other));
    store.dropTable("t");
  }

  private void dress(Row user, String team, Integer shirt) {
    user.set(users.column("team"), team).set(users.column("shirt"), shirt);
  }

  private DuplicateKeyException refusalOf(Rows rows, Body<RuntimeException> body) {
    List<List<Object>> before = store.execute("select * from users order by id").toList();
    Throwable refusal =
        assertThatThrownBy(() -> run(rows, body))
            .isInstanceOf(DuplicateKeyException.class)
            .actual();
    assertThat(store.execute("select * from users order by id").toList()).isEqualTo(before);
    return (DuplicateKeyException) refusal;
  }

  private String emails() {
    return store.execute("select email from users order by id").toList().toString();
  }

  private void run(Rows rows, Body<RuntimeException> body) {
    way.run(store, rows, body);
  }
}
