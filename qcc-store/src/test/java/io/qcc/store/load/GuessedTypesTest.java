package io.qcc.store.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.qcc.store.CsvLoad;
import io.qcc.store.Store;
import io.qcc.store.failure.InvalidFileException;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.NumberFormat;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How cells are read as people write them. In the tables, a semicolon parts a column's cells. */
class GuessedTypesTest {
  @TempDir Path folder;
  private final Store store = Store.inMemory();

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
      $1,400.00;($30.00);-$9.50;$95.00 | 1400.00;-30.00;-9.50;95.00 | without the $ |
      $(30);$-9;$ -;($ 4);7 | -30;-9;0;-4;7 | without the $ |
      -1.000,00 €;-95,50 €;3,10- €;12,- € | -1000.00;-95.50;-3.10;12.00 | without the € |
      1.400 €;2.500 € | 1400;2500 | without the € | 1.400;2.500
      $3.459;$3.199 | 3.459;3.199 | without the $ | 3459;3199
      USD 12.50;3 USD;USD4 | 12.50;3.00;4.00 | without the USD |
      CHF 1'234.50;CHF 12.– | 1234.50;12.00 | without the CHF |
      ₹1,23,456.50 | 123456.50 | without the ₹ |
      12.5%;9%;-3.25 %;%4 | 12.50;9.00;-3.25;4.00 | without the % |
      $5;€6 | $5;€6 | mixes $ and € | 5;6
      EUR5;6EUR | 5;6 | without the EUR |
      $5.00 USD;$6.00 USD | 5.00;6.00 | without the $ USD |
      $5.00 USD;$6.00 CAD | $5.00 USD;$6.00 CAD | mixes $ USD and $ CAD | 5.00;6.00
      40R;42R | 40R;42R | looks like a code | 40;42
      TOP10;TOP40 | TOP10;TOP40 | looks like a code | 10;40
      12e3;7135e1;48e2 | 12e3;7135e1;48e2 | looks like a code | 12000;71350;4800
      1e3;25 | 1000;25 | was read as 1000 |
      007;12 | 007;12 | looks like a code | 7;12
      (1);(2) | (1);(2) | looks like a code | -1;-2
      (30);(1,234.5) | -30.0;-1234.5 | was read as -30 |
      10.1;10.10;10.2 | 10.10;10.10;10.20 | became one value |
      6,718;776 | 6718;776 | was read as 6718 | 6.718;776.000
      1.250;2 | 1.250;2.000 | was read as 1.250 | 1250;2
      1.234.567;2 | 1.234.567;2 | thousands | 1234567;2
      1;-;2;-;-;3 | 1;-;2;-;-;3 | because of '-' in line 3 | 1;null;2;null;null;3
      1.5;2.5;3,5 | 1.5;2.5;3,5 | '3,5' in line 4 is not written like | 1.5;2.5;null
      2024-01-01;0000-00-00 | 2024-01-01;0000-00-00 | because of '0000-00-00' | 2024-01-01;null
      1.25;NaN | 1.25;NaN | is a DOUBLE because of 'NaN' | 1.25;null
      13/01/2025;01/13/2025 | 13/01/2025;01/13/2025 | is not written like | 2025-01-13;null
      x;NA | x;NA | 'NA' was kept as text in column v | x;null
      25/03/14;25/04/01 | 2014-03-25;2001-04-25 | if it means 2025-03-14 | 2025-03-14;2025-04-01
      14-03-25;15-03-25 | 2025-03-14;2025-03-15 | if it means 2014-03-25 | 2014-03-25;2015-03-25
      03-14-25 | 2025-03-14 | was read as 2025-03-14 |
      99/12/31 | 1999-12-31 | with the year first |
      14/03/55 | 2055-03-14 | from 1969 to 2068 |
      10-2-11;9-4-10 | 10-2-11;9-4-10 | may be a date | 2011-02-10;2010-04-09
      3.4.2024 | 2024-04-03 | if the month is first | 2024-03-04
      13/06/2025;45833 | 13/06/2025;45833 | mixes dates and numbers | 2025-06-13;2025-06-25
      45833.75;2025-06-13 | 45833.75;2025-06-13 | mixes dates and numbers | 2025-06-25T18:00;2025-06-13T00:00
      2025-03-14T18:59:15.123456789Z | 2025-03-14T18:59:15.123456 | six places |
      Mar 14, 2025 11:05:00 PM PDT;Jul 4, 2025 1:00 AM PST | 2025-03-15T06:05;2025-07-04T09:00 | PDT as -07:00, PST as -08:00 |
      4111111111111112;4.11111E+15 | 4111111111111112;4111110000000000 | may have cut its digits |
      2025-07-01T12:00+02:00;2025-07-01 12:00 | 2025-07-01T10:00;2025-07-01T12:00 | it has none |
      Fri Mar 14 23:05:00 CET 2025 | 2025-03-14T22:05 | CET as +01:00 |
      """)
  void aGuessGetsANoteWhoseSettingOverrulesIt(
      String cells, String values, String note, String overruled) throws IOException {
    List<String> notes = store.load(column(cells)).notes();

    assertThat(values("t")).isEqualTo(values);
    assertThat(notes)
        .anyMatch(each -> each.contains(note))
        .allMatch(each -> each.contains("CsvLoad."));

    store.load(Advice.follow(notes, column(cells).table("again")));
    assertThat(values("again")).isEqualTo(overruled == null ? cells : overruled);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      12;11.5;0.25 | 12.00;11.50;0.25
      12e3;2.5 | 12000.0;2.5
      1.5e-30;2.5e10 | 1.5E-30;2.5E10
      0;0;0;1;2.5e-23 | 0.0;0.0;0.0;1.0;2.5E-23
      1.30.- | 1.30.-
      1;2;1e+300 | 1.0;2.0;1.0E300
      1\u2007234,5;\u00a02\u2009000\u3000;\u200e3 | 1234.5;2000.0;3.0
      Mar\u00a014, 2025  1:05\u202fPM | 2025-03-14T13:05
      2025-03-14T18:59:14.1234560Z | 2025-03-14T18:59:14.123456
      2025-07-01 12:00 Europe/Berlin;2025-07-01T12:00+02:00[Europe/Berlin] | 2025-07-01T10:00;2025-07-01T10:00
      2025-07-01 12:00:00 +0000 UTC;2025-07-01 12:00 GMT+5:30 | 2025-07-01T12:00;2025-07-01T06:30
      2025年3月14日;14. 3. 2025 | 2025-03-14;2025-03-14
      20250314;45833 | 20250314;45833
      1.2.13;10.2.14 | 1.2.13;10.2.14
      1;0 | 1;0
      t;f;Yes;true | t;f;Yes;true
      A1;B2;12 kg | A1;B2;12 kg
      """)
  void whatHasOneMeaningGetsNoNote(String cells, String values) throws IOException {
    assertThat(store.load(column(cells)).notes()).isEmpty();
    assertThat(values("t")).isEqualTo(values);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "en-US", "en-GB", "en-IN", "en-ZA", "de-DE", "de-CH", "de-AT", "fr-FR", "fr-CA", "nl-NL",
        "pt-BR", "es-MX", "es-PE", "sv-SE", "da-DK", "nb-NO", "pl-PL", "cs-CZ", "hu-HU", "ro-RO",
        "ru-RU", "uk-UA", "bg-BG", "tr-TR", "he-IL", "zh-CN", "id-ID", "th-TH", "ms-MY", "fi-FI"
      })
  void moneyAndPercentagesAreReadAsEachLocaleWritesThem(String tag) throws IOException {
    Locale locale = Locale.forLanguageTag(tag);
    NumberFormat money = NumberFormat.getCurrencyInstance(locale);
    money.setMinimumFractionDigits(2);
    NumberFormat percent = NumberFormat.getPercentInstance(locale);
    percent.setMinimumFractionDigits(1);

    store.load(column(money.format(1234567.25) + ";" + money.format(-9.5)));
    store.load(column(percent.format(0.125) + ";" + percent.format(-0.03)).table("shares"));

    assertThat(values("t")).isEqualTo("1234567.25;-9.50");
    assertThat(values("shares")).isEqualTo("12.5;-3.0");
  }

  @Test
  void aResidueOfFloatingPointLeavesMoneyExact() throws IOException {
    store.load(column("0.10;0.20;1044799.53;9.09495E-13"));

    assertThat(store.execute("select sum(v) from t").toList().get(0).get(0))
        .isEqualTo(new BigDecimal("1044799.830000000000909495"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      $5.50 | €5.50 | STRING | mixes $ and €
      5.50 | 5.50% | DECIMAL(18,2) | '5.50%' in line 5002
      1234 | 12e3 | STRING | '12e3' in line 5002
      10.1 | 10.10 | DECIMAL(18,2) | became one value
      x | NA | STRING | 'NA' was kept as text
      2025-03-14 | 45833 | STRING | mixes dates and numbers
      2025-03-14 | 25/03/14 | DATE | dateOrder(YMD)
      2025-03-14 10:00:00 | 2025-03-14 10:00:00.0000001 | TIMESTAMP | six places
      2025-03-14 10:00:00 | 2025-03-14T10:00:00Z | TIMESTAMP | '2025-03-14 10:00:00' in line 2 was
      2025-03-14T10:00:00Z | 2025-03-14 10:00:00 | TIMESTAMP | in line 5002 was
      4111111111111112 | 4.11111E+15 | INTEGER | may have cut its digits
      2025-03-14 10:00 PST | 2025-03-14 10:00 PDT | TIMESTAMP | PDT as -07:00
      """)
  void aGuessBeyondTheSampleIsNotedToo(String usual, String last, String type, String note)
      throws IOException {
    String cells = String.join(";", Collections.nCopies(5000, usual)) + ";" + last;

    assertThat(store.load(column(cells)).notes()).singleElement().asString().contains(note);
    assertThat(store.table("t").column("v").type()).hasToString(type);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      INTEGER | 1;n.a. | 1;null
      DATE | 2025-06-13;45833 | 2025-06-13;2025-06-25
      DATE | 20250613 | 2025-06-13
      DATE | 01-02-25 | 2025-02-01
      INTEGER | $5;€6 | 5;6
      """)
  void whatATableRefusesLoadsWithTheSettingThatIsNamed(String type, String cells, String values)
      throws IOException {
    store.execute("create table t (n integer, v " + type + ")");
    Throwable refusal =
        catchThrowableOfType(InvalidFileException.class, () -> store.load(column(cells)));

    store.load(Advice.follow(refusal, column(cells)));

    assertThat(values("t")).isEqualTo(values);
  }

  @Test
  void flagsAreTruthValuesOnlyInAColumnThatIsDeclaredSo() throws IOException {
    String flags = "1;0;t;F;Yes;NO;y;n";
    store.execute("create table t (n integer, v boolean)");
    assertThat(store.load(column(flags)).notes()).isEmpty();
    store.load(column(flags).table("given").type("v", Type.BOOLEAN));
    store.load(column("true;".repeat(5000) + "1").table("late"));

    assertThat(values("t") + ";").isEqualTo("true;false;".repeat(4));
    assertThat(values("given")).isEqualTo(values("t"));
    assertThat(store.table("late").column("v").type()).isEqualTo(Type.STRING);
    assertThatThrownBy(() -> store.load(column("2"))).hasMessageContaining("does not fit");
  }

  @Test
  void aColumnThatTheTableLacksIsRefusedWithACure() throws IOException {
    store.execute("create table u (v integer)");
    CsvLoad load = CsvLoad.of(Files.writeString(folder.resolve("u.csv"), "v,remark\n1,x\n"));
    assertThatThrownBy(() -> store.load(load)).hasMessageContaining("add it with ALTER TABLE");

    store.execute("alter table u add column remark text");

    assertThat(store.load(load).rows()).isEqualTo(1);
  }

  @Test
  void aGivenTypeThatIsTooNarrowIsRefusedWithOneThatFits() throws IOException {
    CsvLoad load = column("1;2.25").type("v", Type.INTEGER);
    Throwable refusal = catchThrowableOfType(InvalidFileException.class, () -> store.load(load));
    assertThat(refusal).hasMessageEndingWith("give CsvLoad.type(\"v\", Type.decimal(2))");

    store.load(Advice.follow(refusal, load));

    assertThat(values("t")).isEqualTo("1.00;2.25");
  }

  @Test
  void aSettingThatTheFileContradictsIsNamed() throws IOException {
    CsvLoad load = column("12/31/2024").dateOrder(CsvLoad.DateOrder.DMY);
    List<String> notes = store.load(load).notes();
    store.load(Advice.follow(notes, load.table("dates")));
    assertThat(values("dates")).isEqualTo("2024-12-31");

    CsvLoad typed =
        column("1.5").type("v", Type.DOUBLE).decimal(CsvLoad.DecimalSign.COMMA).table("u");
    store.load(
        Advice.follow(
            catchThrowableOfType(InvalidFileException.class, () -> store.load(typed)), typed));
    assertThat(values("u")).isEqualTo("1.5");
  }

  @Test
  void followingAnotherColumnIsAGuessToo() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("t.csv"), "lat;paid;n;v\n52.5;12/31/2024;1,250;03/04/2024\n");

    assertThat(store.load(CsvLoad.of(file)).notes())
        .satisfiesExactly(
            note -> assertThat(note).contains("read as 1250", "decimal(COMMA)"),
            note -> assertThat(note).contains("read as 2024-03-04", "dateOrder(DMY)"));
  }

  @Test
  void keysThatWouldMergeStayText() throws IOException {
    assertThat(store.load(column("10.1;10.10").key("v")).notes()).hasSize(1);
    assertThat(values("t")).isEqualTo("10.1;10.10");
  }

  @Test
  void aColumnFollowsAnotherThatHasItsYearFirst() throws IOException {
    store.load(CsvLoad.of(Files.writeString(folder.resolve("t.csv"), "u,v\n99/12/31,01/02/03\n")));
    assertThat(values("t")).isEqualTo("2001-02-03");
  }

  @Test
  void aNoteCanBeFollowedForAColumnWithNoName() throws IOException {
    Path file = Files.writeString(folder.resolve("t.csv"), "a,,c\nx,$5,y\n");
    List<String> notes = store.load(CsvLoad.of(file)).notes();

    store.load(Advice.follow(notes, CsvLoad.of(file).table("again")));

    assertThat(store.table("again").column("column2").type()).isEqualTo(Type.STRING);
  }

  private CsvLoad column(String cells) throws IOException {
    String rows =
        Stream.of(cells.split(";"))
            .map(cell -> "0,\"" + cell + "\"\n")
            .collect(Collectors.joining());
    return CsvLoad.of(Files.writeString(folder.resolve("t.csv"), "n,v\n" + rows));
  }

  private String values(String table) {
    return store.execute("select v from " + table).toList().stream()
        .map(row -> String.valueOf((Object) row.get(0)))
        .collect(Collectors.joining(";"));
  }
}
