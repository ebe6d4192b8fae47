package io.qcc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.StringJoiner;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResultOriginsTest extends DriverFixture {
  @BeforeEach
  void addNotes() throws SQLException {
    statement.execute("create table notes (id bigint not null, body text)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          select id as n, balance, id + 1 from accounts order by -id | accounts required generated, accounts nullable, unknown
          select n.id, a.id from notes n left join accounts a using (id) | notes required, accounts nullable generated
          select count(*), id from notes group by id | unknown, notes required
          select id from notes group by rollup (id) | notes nullable
          insert into notes values (1, 'a') returning body, id, -id | notes nullable, notes required, unknown
          explain select id from notes | unknown
          """)
  void aColumnThatIsNotComputedTellsItsTable(String sql, String expected) throws SQLException {
    assertThat(originsOf(connection.prepareStatement(sql).getMetaData())).isEqualTo(expected);
    assertThat(originsOf(statement.executeQuery(sql).getMetaData())).isEqualTo(expected);
  }

  @Test
  void parametersDoNotHideIt() throws SQLException {
    PreparedStatement query =
        connection.prepareStatement("select id, ? + ? from notes where body like ? limit ?");
    query.setInt(1, 1);
    query.setInt(2, 2);
    query.setString(3, "a%");
    query.setInt(4, 5);
    assertThat(originsOf(query.executeQuery().getMetaData())).isEqualTo("notes required, unknown");
  }

  @Test
  void twoResultsWithTheSameColumnsKeepTheirOwn() throws SQLException {
    ResultSetMetaData first = statement.executeQuery("select id from notes").getMetaData();
    ResultSetMetaData second = statement.executeQuery("select id from accounts").getMetaData();

    assertThat(first.getTableName(1)).isEqualTo("notes");
    assertThat(second.getTableName(1)).isEqualTo("accounts");
  }

  @Test
  void itIsUnknownOnceTheTableHasOtherColumnsOrIsGone() throws SQLException {
    ResultSet altered = connection.createStatement().executeQuery("select * from notes");
    ResultSet dropped = connection.createStatement().executeQuery("select * from notes");

    statement.execute("alter table notes drop column id");
    assertThat(originsOf(altered.getMetaData())).isEqualTo("unknown, unknown");
    statement.execute("drop table notes");
    assertThat(originsOf(dropped.getMetaData())).isEqualTo("unknown, unknown");
  }

  private static String originsOf(ResultSetMetaData columns) throws SQLException {
    StringJoiner origins = new StringJoiner(", ");
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      String nulls =
          switch (columns.isNullable(i)) {
            case ResultSetMetaData.columnNoNulls -> " required";
            case ResultSetMetaData.columnNullable -> " nullable";
            default -> "unknown";
          };
      origins.add(
          columns.getTableName(i) + nulls + (columns.isAutoIncrement(i) ? " generated" : ""));
    }
    return origins.toString();
  }
}
