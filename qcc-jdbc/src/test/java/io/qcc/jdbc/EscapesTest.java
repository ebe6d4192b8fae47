package io.qcc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EscapesTest extends DriverFixture {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      {d '2025-01-31'} + interval '1 day' > {D'2025-01-31'} | true
      {ts '2025-01-31 10:00:00.5'} | 2025-01-31 10:00:00.5
      'a%' like 'a!%'{escape '!'} | true
      1{limit 1 offset 0} | 1
      b.id from {oj accounts a left outer join accounts b on b.id = a.id + 1} order by 1 | 2
      {fn ucase({fn concat('a}', 'b')})} | A}B
      {fn length('ab  ')} * {fn character_length('ab ')} | 6
      2 * {fn dayofweek({d '2025-01-05'})} | 2
      {fn dayofmonth({d '2025-01-05'})} | 5
      {fn curdate()} = {fn current_date} and {fn now()} = {fn current_timestamp} | true
      {fn extract(year from {d '2025-01-05'})} + {fn position('b' in 'ab')} | 2027
      'it''s {d}' as "{" /* { /* } */ {x ' */ -- {fn | it's {d}
      """)
  void areTranslatedOutsideQuotesAndComments(String sql, String value) throws SQLException {
    assertThat(row("select " + sql).getString(1)).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      select {t '10:00:00'} | 0A000
      {call p()} | 0A000
      {? = call p()} | 0A000
      select {fn soundex('a')} | 0A000
      select {x 1} | 42601
      select {d '2025-01-31' | 42601
      select { | 42601
      select 1} | 42601
      """)
  void areRefusedWhereTheStoreHasNothingLikeThem(String sql, String state) {
    fails(state, () -> connection.prepareStatement(sql));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      abs ceiling floor sqrt | 4 | 4 4 4 2.0
      mod power round | 7, 2 | 1 49.0 7
      char_length octet_length lcase ucase ltrim rtrim | 'Aé' | 2 3 aé AÉ Aé Aé
      left right substring | 'abc', 2 | ab bc bc
      replace | 'abc', 'b', 'x' | axc
      ifnull | null, 1 | 1
      year quarter month week dayofyear | {d '2025-02-03'} | 2025 1 2 6 34
      dayname monthname hour minute second | {ts '2025-02-03 04:05:06'} | Monday February 4 5 6
      """)
  void reachTheStoresFunctions(String names, String arguments, String values) throws SQLException {
    List<String> found = new ArrayList<>();
    for (String name : names.split(" ")) {
      found.add(row("select {fn " + name + "(" + arguments + ")}").getString(1));
    }
    assertThat(String.join(" ", found)).isEqualTo(values);
  }

  @Test
  void canBeTurnedOff() throws SQLException {
    statement.setEscapeProcessing(false);
    fails("0A000", () -> statement.execute("select {d '2025-01-31'}"));
  }
}
