package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.failure.ForeignKeyException;
import io.qcc.testing.Actors;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * A statement that deletes parents does not hold the tables that refer to them. It is safe only
 * because whoever sets a reference declares the parent's row.
 */
class ReferenceRaceTest {
  @RegisterExtension final Actors actors = new Actors();

  @Test
  void noChildOutlivesItsParent() {
    try (Store store = Store.inMemory()) {
      store.execute("create table parent (id int primary key)");
      store.execute("create table child (id int primary key, parent int references parent)");
      Table parent = store.table("parent");
      Table child = store.table("child");
      Column reference = child.column("parent");
      List<Runnable> steps =
          List.of(
              () -> store.run(Rows.writing(parent, 1), txn -> txn.upsert(parent, 1)),
              () -> store.execute("delete from parent"),
              () ->
                  store.run(
                      Rows.writing(child, 1).read(parent, 1),
                      txn -> txn.upsert(child, 1).set(reference, 1)),
              () -> store.execute("update child set parent = 1"),
              () ->
                  store.run(
                      Rows.writing(child, 1), txn -> txn.upsert(child, 1).set(reference, null)));
      LongAdder refusals = new LongAdder();
      actors.runAll(
          4,
          seed -> {
            Random random = new Random(seed);
            for (int i = 0; i < 1500; i++) {
              try {
                steps.get(random.nextInt(steps.size())).run();
              } catch (ForeignKeyException e) {
                refusals.increment();
              }
              String orphans =
                  "select c.id from child c left join parent p on c.parent = p.id"
                      + " where c.parent is not null and p.id is null";
              assertThat(store.execute(orphans).toList()).as("seed %d", seed).isEmpty();
            }
          });
      assertThat(refusals.sum()).isPositive();
    }
  }
}
