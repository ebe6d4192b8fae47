package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The ways to test a BOOLEAN that has an index. */
class SearchesByFlagTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sent                 | true  | [[2], [3]]
          not sent             | true  | [[1], [3]]
          sent is true         | true  | [[2], [3]]
          sent is false        | true  | [[1], [3]]
          sent or not sent     | true  | [[3]]
          sent is not true     | false | [[1]]
          coalesce(sent, true) | false | [[2]]
          """)
  void aChangeTakesOnlyItsRowsUnlessNullPasses(String condition, boolean searches, String left) {
    try (Store store = Store.inMemory()) {
      store.execute("create table outbox (id int primary key, sent boolean)");
      store.execute("create index by_sent on outbox (sent)");
      store.execute("insert into outbox values (1, true), (2, false), (3, null)");
      String delete = "delete from outbox where " + condition;
      assertThat(store.execute("explain " + delete).toList().toString())
          .contains(searches ? "write row" : "write all of table outbox");
      store.execute(delete);
      assertThat(store.execute("select id from outbox order by id").toList()).hasToString(left);
    }
  }
}
