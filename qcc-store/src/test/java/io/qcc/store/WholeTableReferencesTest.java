package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.ConstraintException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The check of references sees what a body has done to a table that it declared whole. */
class WholeTableReferencesTest {
  private final Store store = Store.inMemory();
  private Table shops;
  private Table sales;
  private Rows declared;

  @BeforeEach
  void create() {
    store.execute("create table shops (id bigint primary key, owner bigint references shops)");
    store.execute("create table sales (shop bigint references shops)");
    store.execute("insert into shops values (1, null)");
    shops = store.table("shops");
    sales = store.table("sales");
    declared = Rows.create().whole(shops).append(sales);
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void aRowMayBeInsertedTogetherWithThoseThatReferToIt() {
    store.run(
        declared,
        txn -> {
          txn.insert(shops, 2).set(shops.column("owner"), 2);
          txn.append(sales).set(sales.column("shop"), 2);
        });
    assertThat(store.execute("select * from sales").toList()).hasToString("[[2]]");
  }

  @Test
  void aRowThatIsDeletedCannotBeReferredTo() {
    Body<RuntimeException> dangling =
        txn -> {
          txn.get(shops, 1).delete();
          txn.append(sales).set(sales.column("shop"), 1);
        };
    assertThatThrownBy(() -> store.run(declared, dangling)).isInstanceOf(ConstraintException.class);
    assertThat(store.execute("select id from shops").toList()).hasToString("[[1]]");
    assertThat(store.execute("select * from sales").toList()).isEmpty();
  }
}
