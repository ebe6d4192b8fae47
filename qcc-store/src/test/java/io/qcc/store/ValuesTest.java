package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Tables, columns and cells, as a caller handles them. */
class ValuesTest {
  private final Store store = Store.inMemory();
  private final Table items = store.createTable(schema());
  private final Column price = items.column("price");

  private static Schema schema() {
    return Schema.dimension("items")
        .column("id", Type.INTEGER)
        .column("price", Type.decimal(2))
        .key("id");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void columnsAndSchemasAreEqualByContent() {
    assertThat(store.table("ITEMS").column("Price"))
        .isEqualTo(price)
        .hasSameHashCodeAs(price)
        .isNotEqualTo(items.column("id"));
    assertThat(items.schema())
        .isEqualTo(schema())
        .hasSameHashCodeAs(schema())
        .isNotEqualTo(schema().key("price"));
  }

  @Test
  void aTableThatIsDroppedWhileItIsListedKeepsItsName() {
    store.dropTable("items");
    assertThat(new Table(null, items.handle).name()).isEqualTo("items");
  }

  @Test
  void aDecimalIsAddedToExactly() {
    store.run(
        Rows.create().writeAll(items, List.of(1, 2)),
        txn -> {
          txn.insert(items, 1).add(price, new BigDecimal("0.10")).add(price, 2);
          Row other = txn.insert(items, 2);
          assertThatIllegalArgumentException()
              .isThrownBy(() -> other.add(price, new BigDecimal("0.001")));
        });
    assertThat(store.execute("select price from items order by id").toList())
        .containsExactly(List.of(new BigDecimal("2.10")), Collections.singletonList(null));
  }

  @Test
  void anAmountThatCannotBeAddedIsRefused() {
    Column weight = items.addColumn("weight", Type.DOUBLE);
    Column stock = items.addColumn("stock", Type.INTEGER);
    store.run(
        Rows.writing(items, 1),
        txn -> {
          Row row = txn.insert(items, 1).add(stock, 1).add(stock, new BigDecimal("2.0"));
          assertThatIllegalArgumentException()
              .isThrownBy(() -> row.add(price, new BigDecimal("1e2000")));
          assertThatIllegalArgumentException()
              .isThrownBy(() -> row.add(stock, new BigDecimal("0.5")));
          assertThatIllegalArgumentException()
              .isThrownBy(() -> row.add(weight, 1))
              .withMessageContaining("use set");
          assertThat(row.getLong(stock)).isEqualTo(3);
        });
  }

  @Test
  void aGetterOfAnotherTypeIsRefusedEvenOnNull() {
    store.run(
        Rows.writing(items, 1),
        txn -> {
          Row row = txn.insert(items, 1);
          assertThatIllegalArgumentException().isThrownBy(() -> row.getString(price));
          assertThatIllegalArgumentException().isThrownBy(() -> row.getLong(price));
        });
  }

  @Test
  void aLoneNullIsOneParameter() {
    assertThat(store.execute("select ? is null", (Object[]) null).toList())
        .containsExactly(List.of(true));
  }
}
