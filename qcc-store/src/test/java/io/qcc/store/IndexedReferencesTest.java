package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.ForeignKeyException;
import io.qcc.testing.Actors;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Deletes rows that others refer to, where an order of the referring table serves the check. */
class IndexedReferencesTest {
  private final Store store = Store.inMemory();

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void anOrderMayHaveTheColumnsOfTheReferenceInAnySequence() {
    store.execute("create table parent (a int, b text, primary key (a, b))");
    store.execute(
        "create table child (a int, b text, n int, foreign key (a, b) references parent)");
    store.execute("create index i on child (b, a, n)");
    store.execute("insert into parent values (1, 'x'), (1, 'y'), (2, 'x')");
    store.execute("insert into child values (1, 'x', 0), (2, null, 0), (null, 'y', 0)");
    long pauses = store.stats().pauses().count();

    assertRefused(() -> delete("parent", List.of(1, "x")));
    delete("parent", List.of(1, "y"));
    delete("parent", List.of(2, "x"));
    assertThat(store.stats().pauses().count()).isEqualTo(pauses);
  }

  @Test
  void theChildsKeyServesAndRowsThatGoWithTheParentDoNotCount() {
    store.execute("create table parent (id int primary key)");
    store.execute("create table child (id int references parent, n int, primary key (id, n))");
    store.execute("insert into parent values (1)");
    store.execute("insert into child values (1, 1), (1, 2)");
    Table parent = store.table("parent");
    Table child = store.table("child");
    Rows rows = Rows.writing(parent, 1).write(child, List.of(1, 1)).write(child, List.of(1, 2));
    long pauses = store.stats().pauses().count();
    for (int children : new int[] {1, 2}) {
      Runnable deletion =
          () ->
              store.run(
                  rows,
                  txn -> {
                    txn.get(parent, 1).delete();
                    for (int n = 1; n <= children; n++) {
                      txn.get(child, List.of(1, n)).delete();
                    }
                  });
      if (children == 1) {
        assertRefused(deletion);
      } else {
        deletion.run();
      }
    }
    assertThat(store.stats().pauses().count()).isEqualTo(pauses);
    assertThat(store.execute("select * from parent").toList()).isEmpty();
  }

  @Test
  void aStatementOnATableThatRefersToItselfSeesItsOwnChanges() {
    store.execute("create table node (id int primary key, up int references node)");
    store.execute("create index i on node (up)");
    store.execute("insert into node values (1, null), (2, 1), (3, 2), (4, 4)");

    assertRefused(() -> store.execute("delete from node where id = 2"));
    store.execute("update node set id = 5 - id, up = 5 - up");
    assertThat(store.execute("delete from node where id < 4").toList()).hasToString("[[3]]");
  }

  @Test
  void aChildIsFoundWhileItMovesAndItsTableAndIndexAreReplaced() {
    store.execute("create table parent (id int primary key)");
    store.execute("create table child (id int primary key, parent int references parent, n int)");
    store.execute("insert into parent values (1)");
    store.execute("insert into child values (1, 1, 0)");
    Table child = store.table("child");
    new Actors()
        .runAll(
            3,
            role -> {
              for (int i = 0; i < (role == 0 ? 100 : 3000); i++) {
                long n = -i;
                switch (role) {
                  case 0 ->
                      store.execute(
                          i % 2 == 0
                              ? "drop index if exists i"
                              : "create index i on child (parent, n)");
                  case 1 ->
                      store.run(
                          Rows.writing(child, 1),
                          txn -> txn.get(child, 1).set(child.column("n"), n));
                  default -> assertRefused(() -> delete("parent", 1));
                }
              }
            });
    OrderAudit.check(store);
  }

  private void delete(String name, Object key) {
    Table table = store.table(name);
    store.run(Rows.create().write(table, key), txn -> txn.get(table, key).delete());
  }

  private static void assertRefused(Runnable deletion) {
    assertThatThrownBy(deletion::run).isInstanceOf(ForeignKeyException.class);
  }
}
