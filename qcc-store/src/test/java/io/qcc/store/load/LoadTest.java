package io.qcc.store.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.qcc.store.CsvLoad;
import io.qcc.store.Store;
import io.qcc.store.schema.Type;
import io.qcc.testing.SharedData;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoadTest {
  private static final String AWKWARD =
      "\ufeffid,text\r\n1,a;b\r\n2,\"say \"\"hi\"\"\"\r\n3,\"two\r\nlines\"\r\n4,last";

  @TempDir Path folder;
  private final Store store = Store.inMemory();

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void anAwkwardFileLoadsExactly() throws IOException {
    store.load(file(AWKWARD));
    assertThat(rows()).isEqualTo("[[1, a;b], [2, say \"hi\"], [3, two\r\nlines], [4, last]]");
  }

  @Test
  void aFaultIsRefusedWithItsLineAndNothingIsLoaded() throws IOException {
    assertThatThrownBy(() -> store.load(file(AWKWARD + ",extra"))).hasMessageContaining("line 6");
    assertThatThrownBy(() -> store.load(file(AWKWARD + "\n2,again").key("id")))
        .hasMessageContainingAll("line 7", "row 2");
    assertThat(store.tables()).isEmpty();
    store.load(file(AWKWARD).key("id"));
    assertThatThrownBy(() -> store.load(file("id\n" + lines(10, 9000) + "10\n")))
        .hasMessageContaining("line 8992");
    assertThatThrownBy(() -> store.load(file("id\n7\nx\n")))
        .hasMessageContainingAll("line 3", "INTEGER");
    assertThat(store.execute("select count(*) from t").toList()).hasToString("[[4]]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      1 NA -3 | INTEGER | 1, null, -3
      a NA | STRING | a, NA
      007 12 | STRING | 007, 12
      (1.5) 2.5- | DECIMAL(18,1) | -1.5, -2.5
      1.5 2.25 | DECIMAL(18,2) | 1.50, 2.25
      1.234,5 2 | DECIMAL(18,1) | 1234.5, 2.0
      1,234.5 1,000,000 | DECIMAL(18,1) | 1234.5, 1000000.0
      123456789012345678901234567890 1 | NUMERIC | 123456789012345678901234567890, 1
      -9223372036854775808 | NUMERIC | -9223372036854775808
      1e300 NaN | DOUBLE | 1.0E300, NaN
      TRUE false | BOOLEAN | true, false
      03/04/2024 13/04/2024 | DATE | 2024-04-03, 2024-04-13
      03/04/2024 04/13/2024 | DATE | 2024-03-04, 2024-04-13
      3.4.2024 2024/04/03 03-Apr-2024 | DATE | 2024-04-03, 2024-04-03, 2024-04-03
      2024-04-03 2024-04-03T10:00:00+02:00 | TIMESTAMP | 2024-04-03T00:00, 2024-04-03T08:00
      2024-02-30 | STRING | 2024-02-30
      """)
  void aColumnGetsTheNarrowestTypeThatLosesNothing(String cells, String type, String values)
      throws IOException {
    store.load(file("n\tv\n0\t" + cells.replace(" ", "\n0\t")));
    assertThat(store.table("t").column("v").type()).hasToString(type);
    assertThat(store.execute("select v from t").toList().toString().replaceAll("[\\[\\]]", ""))
        .isEqualTo(values);
  }

  @ParameterizedTest
  @CsvSource({
    "1.5, 'DECIMAL(18,1)'",
    "007, STRING",
    "x, STRING",
    "99999999999999999999, NUMERIC",
    "NA, INTEGER"
  })
  void theLastRowCountsAsMuchAsTheFirst(String last, String type) throws IOException {
    assertThat(store.load(file("v\n" + lines(1, 10_000) + last)).rows()).isEqualTo(10_000);
    assertThat(store.table("t").column("v").type()).hasToString(type);
  }

  @Test
  void anAmbiguityNamesTheOptionThatSettlesIt() throws IOException {
    CsvLoad load = file("day;n\n03/04/2024;1,234\n");
    assertThatThrownBy(() -> store.load(load))
        .hasMessageContainingAll("line 2", "03/04/2024", "CsvLoad.dateOrder(DMY)");
    assertThatThrownBy(() -> store.load(load.dateOrder(CsvLoad.DateOrder.DMY)))
        .hasMessageContaining("CsvLoad.decimal(COMMA)");
    store.load(load.decimal(CsvLoad.DecimalSign.COMMA));
    assertThat(rows()).isEqualTo("[[2024-04-03, 1.234]]");
  }

  @Test
  void theUserMayOverruleTypesAndNulls() throws IOException {
    store.load(file("zip,name,other\n123,NA,\"\"\n4,-,\n").type("zip", Type.STRING).nullText("NA"));
    assertThat(store.execute("select zip || '!', name, other from t").toList())
        .hasToString("[[123!, null, ], [4!, -, null]]");
  }

  @Test
  void aFileAsPeopleSaveItIsAppendedLikeAClean() throws IOException {
    store.load(file("city_name,sum,day\nKöln,1234.50,2024-04-13\n"));
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("t.csv.gz")))) {
      out.write(
          "Sales\r\r DAY ;City Name;Sum\r13.04.2024;Köln;1.234,50\r;;\r".getBytes("windows-1252"));
    }
    assertThat(store.load(CsvLoad.of(folder.resolve("t.csv.gz"))).created()).isFalse();
    assertThat(store.execute("select *, count(*) from t group by 1, 2, 3").toList())
        .hasToString("[[Köln, 1234.50, 2024-04-13, 2]]");
  }

  @Test
  void theFlightsJoinTheirPlanes() throws IOException {
    Path data = SharedData.ROOT.resolve("nycflights13");
    assumeTrue(Files.isDirectory(data));
    store.load(CsvLoad.of(data.resolve("flights.csv")).nullText("NA"));
    store.load(CsvLoad.of(data.resolve("planes.csv")).key("tailnum"));
    String sql =
        "select count(*), count(f.tailnum) - count(p.tailnum), count(*) - count(f.tailnum)"
            + " from flights f left join planes p on f.tailnum = p.tailnum";
    assertThat(store.execute(sql).toList()).hasToString("[[51955, 8212, 601]]");
  }

  private static String lines(int from, int to) {
    return IntStream.range(from, to).mapToObj(i -> i + "\n").collect(Collectors.joining());
  }

  private CsvLoad file(String text) throws IOException {
    return CsvLoad.of(Files.writeString(folder.resolve("t.csv"), text));
  }

  private String rows() {
    return store.execute("select * from t").toList().toString();
  }

  @ParameterizedTest
  @CsvSource({"01/01/2024, 01/02/2024", "2, '1,250'"})
  void anAmbiguityIsFoundInTheLastRowToo(String usual, String last) {
    assertThatThrownBy(
            () -> store.load(file("n;v\n" + ("0;" + usual + "\n").repeat(5000) + "0;" + last)))
        .hasMessageContainingAll("line 5002", "ambiguous");
  }

  @Test
  void addressesStayTextAndSayNothingOfOtherColumns() throws IOException {
    store.load(
        file("ip,phone,n,day\n192.168.100.100,+4915112340,1.250,03.04.24\n")
            .dateOrder(CsvLoad.DateOrder.MDY));
    assertThat(rows()).isEqualTo("[[192.168.100.100, +4915112340, 1.250, 2024-03-04]]");
  }

  @Test
  void aTitleIsToldFromAHeader() throws IOException {
    assertThat(store.load(file("Report,,\ncountry,2020,2021\nDE,1,2")).notes())
        .containsExactly(
            "1 line(s) above the header were skipped; to start elsewhere, give CsvLoad.skip");
    assertThat(
            store
                .load(file("Who,,What,\nid,name,sum,n\n1,a,2,3").table("groups"))
                .table()
                .column("sum")
                .type())
        .isEqualTo(Type.INTEGER);
    assertThat(store.load(file("tags\nx|y\nu|v").table("tags")).rows()).isEqualTo(2);
  }

  @Test
  void aRowOfUnitsOrTotalsIsPointedOut() throws IOException {
    assertThat(store.load(file("name,weight\n,kg\na,1\nb,2\nTotal,3")).notes())
        .containsExactly(
            "column weight is text because of 'kg' in line 2: give CsvLoad.nullText(\"kg\") if that stands for no value",
            "line 5 looks like a total, and was loaded as a row; to leave it out, give CsvLoad.skipLast(1)");
  }
}
