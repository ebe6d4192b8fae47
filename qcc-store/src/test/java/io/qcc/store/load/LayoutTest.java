package io.qcc.store.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.CsvLoad;
import io.qcc.store.Store;
import io.qcc.store.failure.InvalidFileException;
import io.qcc.store.schema.Schema;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Where a file's table is, what its columns are called, and how its cells are quoted. In the files
 * here, a tilde stands for a line break.
 */
class LayoutTest {
  /** These are more rows than any guess looks at. */
  private static final String MANY = "1,x~".repeat(5000);

  @TempDir Path folder;
  private final Store store = Store.inMemory();

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
      a,b~1,x~2,y => a,b: [1, x], [2, y]
      country,2020,2021~DE,1,2 => country,2020,2021: [DE, 1, 2]
      place,2020-01-22,2020-01-23~DE,1,2 => place,2020-01-22,2020-01-23: [DE, 1, 2]
      name,city~Bo,Bonn => name,city: [Bo, Bonn]
      who,where~Bo,Bonn~Al,Kiel => who,where: [Bo, Bonn], [Al, Kiel]
      `#id,n~1,2` => #id,n: [1, 2]
      `#,n~1,2` => #,n: [1, 2]
      colour,n~#ff0000,1~#00ff00,2 => colour,n: [#ff0000, 1], [#00ff00, 2]
      n,path~1,"C:\\dir\\"~2,"a\\""b" => n,path: [1, C:\\dir\\], [2, a\\"b]
      n,text~1,"a~# b" => n,text: [1, a~# b]
      n,text,m~1,"a" ,2 => n,text,m: [1, a, 2]
      n,text~1,'tis~2,O'Neil => n,text: [1, 'tis], [2, O'Neil]
      n,m~,1~2,3~,4 => n,m: [null, 1], [2, 3], [null, 4]
      n,text~1,a~~2,~ => n,text: [1, a], [2, null]
      """)
  void aClearFileGetsNoNote(String text, String table) throws IOException {
    assertThat(store.load(file(text)).notes()).isEmpty();
    assertThat(content("t")).isEqualTo(table);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
      2025-03-14,-12.5,card~2025-03-15,4.5,cash => header => column1,column2,column3: [2025-03-14, -12.5, card], [2025-03-15, 4.5, cash]
      1,2,3~4,5,6 => header => column1,column2,column3: [1, 2, 3], [4, 5, 6]
      7,x => header => column1,column2: [7, x]
      Bo,1999~Al,2004 => header => column1,column2: [Bo, 1999], [Al, 2004]
      NA,1~2,3 => header => column1,column2: [null, 1], [2, 3]
      Bo,bo@example.org~Al,al@example.org => header => column1,column2: [Bo, bo@example.org], [Al, al@example.org]
      Bo,Bonn~Al,Kiel => noHeader => Bo,Bonn: [Al, Kiel]
      land,2020,2021~DE,1999,1950 => noHeader => land,2020,2021: [DE, 1999, 1950]
      land,2020~DE,5 => noHeader => land,2020: [DE, 5]
      land,1990,2000,2010~DE,5,6,7 => noHeader => land,1990,2000,2010: [DE, 5, 6, 7]
      n,10,20~1,5,6 => noHeader => n,10,20: [1, 5, 6]
      0,1,2~7,5,9 => noHeader => 0,1,2: [7, 5, 9]
      ,,,,~,,Spending,,~n,shop,sum,day,~1,Rail,8,2, => skip => n,shop,sum,day: [1, Rail, 8, 2]
      Sample 22,Saturday, 11 February~x,y~4,9~3,8 => skip => x,y: [4, 9], [3, 8]
      What,,Sum~Opening,,1~In,,2~Out,,3~~n,text,sum,left~1,a,2,3 => skip => n,text,sum,left: [1, a, 2, 3]
      What,,Sum,~Opening,,1,~,,,~n,text,sum,left~1,a,2,3 => skip => n,text,sum,left: [1, a, 2, 3]
      Account,123~~n,sum~1,2~3,4 => skip => n,sum: [1, 2], [3, 4]
      `# a, "b~# unit~n,used~1,3` => skip => n,used: [1, 3]
      `# by the meter, version 2~n,used~1,3` => skip => n,used: [1, 3]
      `# by the meter, version 2~name,city~Bo,Bonn` => skip => name,city: [Bo, Bonn]
      `# made today~#n,used~1,3` => skip => #n,used: [1, 3]
      n,used~1,3~# swapped~2,4 => comment("") => n,used: [1, 3], [2, 4]
      n,used~1,3~# swapped, again~2,4~3,5 => comment("") => n,used: [1, 3], [2, 4], [3, 5]
      name,n~a,3~# of cats,4 => comment("#") => name,n: [a, 3], [# of cats, 4]
      n,sum,~1,2~3,4 => delimiter => n,sum: [1, 2], [3, 4]
      n,sum~1,2,~3,4, => delimiter => n,sum: [1, 2], [3, 4]
      name,n~a,2~~End of statement~Page 1 => skipLast(0) => name,n: [a, 2]
      n,sum~1,2~End of statement => skipLast(0) => n,sum: [1, 2]
      n,sum~1,2~3,4~,~Source: us, => skipLast(0) => n,sum: [1, 2], [3, 4]
      name,n~a,2~(1 row) => skipLast(0) => name,n: [a, 2]
      name,n~a,2~Total,2~~ => skipLast(1) => name,n: [a, 2], [Total, 2]
      n,text~1,"The \\"Blue\\" mug"~2,"a\\\\" => escape('"') => n,text: [1, The "Blue" mug], [2, a\\]
      n,text~1,"for "the twins" too"~2,"a~b" => escape('"') => n,text: [1, for "the twins" too], [2, a~b]
      n,text~1,"say "hi""~2,""a", b" => escape('"') => n,text: [1, say "hi"], [2, "a", b]
      n,text~1,'a,b'~2,'it''s' => quote('"') => n,text: [1, a,b], [2, it's]
      n\ttext~1\t"Big" Al~2\tBo => quote('"') => n,text: [1, "Big" Al], [2, Bo]
      'name',  'n'~'Bo',    '1' => quote('"') => name,n: [Bo, 1]
      tags~x|y~u|v => delimiter('|') and CsvLoad.skip(1) => tags: [x|y], [u|v]
      `#~# one~#~n,used~1,3~#~# two~#` => comment("") => n,used: [1, 3]
      `#~"n","m"~"1","2"~#~# a~#~# b~#` => comment("") => n,m: [1, 2]
      name,n~a,3~#b,4 => comment("#") => name,n: [a, 3], [#b, 4]
      n,m~1,2~n,m~3,4 => comment("") => n,m: [1, 2], [3, 4]
      "n","m"~1,2~\ufeff"n","m"~3,4~\ufeffn,m => comment("") => n,m: [1, 2], [3, 4]
      n,sum~-,---~1,2~~(1 rows affected) => comment("") => n,sum: [1, 2]
      ` n | m ~---+---~ 1 | 2~ 3 | 4~(2 rows)` => comment("") => n,m: [1, 2], [3, 4]
      | n | m |~|---|--:|~| 1 | 2 | => comment("") => n,m: [1, 2]
      s,t,n~a,x,1~b,y,2~,,3 => skipLast(1) => s,t,n: [a, x, 1], [b, y, 2], [null, null, 3]
      s,n~a,1~Closing balance,9 => skipLast(1) => s,n: [a, 1], [Closing balance, 9]
      host;n~10.100.200.100;1 => type("host" => host,n: [10100200100, 1]
      n name~1 a~2 b => delimiter(' ') => n name: [1 a], [2 b]
      """)
  void aGuessNamesTheSettingThatOverrulesIt(String text, String setting, String table)
      throws IOException {
    assertThat(store.load(file(text)).notes())
        .anyMatch(note -> note.contains("CsvLoad." + setting));
    assertThat(content("t")).isEqualTo(table);
  }

  @Test
  void eachGuessCanBeOverruled() throws IOException {
    assertLoads("a,5~b,6", CsvLoad::header, "a,5: [b, 6]");
    assertLoads("Bo,Bonn~Al,Kiel", CsvLoad::noHeader, "column1,column2: [Bo, Bonn], [Al, Kiel]");
    assertLoads("# n,m~a,b~1,2", load -> load.skip(0), "# n,m: [a, b], [1, 2]");
    assertLoads("n,m~1,2~3,4~# x,4", load -> load.comment(""), "n,m: [1, 2], [3, 4], [# x, 4]");
    assertLoads("name,n~a,3~# b,4", load -> load.comment("#"), "name,n: [a, 3]");
    assertLoads("s,n~a,2~~End", load -> load.skipLast(0).padRows(), "s,n: [a, 2], [End, null]");
    assertLoads("s,n~a,2~Total,2~,~~", load -> load.skipLast(1), "s,n: [a, 2]");
    assertLoads("n,m~---,-~n,m", load -> load.comment(""), "n,m: [---, -], [n, m]");
    assertLoads("n,s~1,'a'", load -> load.quote('"'), "n,s: [1, 'a']");
    assertLoads("a,b,c~~x,y~u,v", CsvLoad::padRows, "a,b,c: [x, y, null], [u, v, null]");
    assertLoads("n s~1 a", load -> load.delimiter(' '), "n,s: [1, a]");
    assertThatThrownBy(() -> store.load(file("n,s~1,\"a \"b\" c\"").escape('"')))
        .hasMessageContaining("not doubled");
  }

  @Test
  void eachRefusalNamesACureThatWorks() throws IOException {
    assertCured("n,m,k~1,2,3~4,5~6~7,8,9", "line 3", "padRows", CsvLoad::padRows, 4);
    assertCured("n,m~1,2~3,4,,~5,6", "line 3", "padRows", CsvLoad::padRows, 3);
    assertCured("n,m~1,2~3,4~#a,b,c~5,6", "line 4", "comment(\"#\")", l -> l.comment("#"), 3);
    assertCured("s,n~a,2~b,3~End~~Page 1~", "line 4", "skipLast(3)", l -> l.skipLast(3), 2);
    assertCured(
        "n~" + "1~".repeat(300) + "2,3", "one column", "delimiter", l -> l.delimiter('^'), 301);
    assertCured("1,2~3,4,5~6,7", "line 2", "padRows", CsvLoad::padRows, 3);
    String late = "n,s~" + ("1," + "x".repeat(60) + "~").repeat(5000) + "2,";
    assertCured(late + "\"a \\\"b\\\"\"", "line 5002", "escape('\\\\')", l -> l.escape('\\'), 5001);
    assertCured(late + "\"a \"b\" c\"", "line 5002", "looseQuotes", CsvLoad::looseQuotes, 5001);
    assertCured(late + "\"a\" b", "line 5002", "noQuotes", CsvLoad::noQuotes, 5001);
    assertCured(late + "\"a", "not closed", "noQuotes", CsvLoad::noQuotes, 5001);
    store.execute("create table t (n integer, m integer)");
    assertCured("n,m~1,2~Total,2~~Page 1", "line 3", "skipLast(3)", l -> l.skipLast(3), 1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {"n,s,m~1,a,2~3,b", "s,n~Bo,1~Al Ma", "n,s~1,a~~2", "s,n~~a,1~~b", "s,t~a,b~~c~d,e"})
  void aRowThatIsCutShortIsNoFooter(String text) {
    assertThatThrownBy(() -> store.load(file(text))).hasMessageContaining("CsvLoad.padRows");
  }

  @Test
  void rowsThatOnlyResembleTheHeaderOrARuleAreLoaded() throws IOException {
    assertLoads("n,m~-,--~x,m~---,---", CsvLoad::header, "n,m: [-, --], [x, m], [---, ---]");
    assertLoads("word~a~word", CsvLoad::header, "word: [a], [word]");
    assertLoads("a,b~a,b", CsvLoad::noHeader, "column1,column2: [a, b], [a, b]");
  }

  @Test
  void jsonIsRefusedAsSuch() throws IOException {
    for (String text : List.of("[{\"a\":1,\"b\":2},~{\"a\":3,\"b\":4}]", "{\"a\":1,\"b\":2}~")) {
      assertThatThrownBy(() -> store.load(file(text))).hasMessageContaining("looks like JSON");
    }
    assertThat(store.load(file("{\"a\":1}\t2").noHeader()).rows()).isEqualTo(1);
  }

  @Test
  void commentsAndFootersAreFoundBeyondTheSample() throws IOException {
    CsvLoad.Loaded loaded = store.load(file("n,s~" + MANY + "# late~" + MANY + "~The end"));

    assertThat(loaded.rows()).isEqualTo(10_000);
    assertThat(loaded.notes())
        .satisfiesExactly(
            note -> assertThat(note).startsWith("line 5002 was skipped"),
            note -> assertThat(note).startsWith("line 10004 was skipped as a footer"));
  }

  @Test
  void anEscapeIsFoundBeyondTheFirstRows() throws IOException {
    assertThat(store.load(file("n,s~" + MANY + "2,\"a \\\"b\\\"\"")).notes()).hasSize(1);
    assertThat(content("t")).endsWith("[2, a \"b\"]");
  }

  @Test
  void columnsThatSpacesAlignAreNoted() throws IOException {
    assertThat(store.load(file("id   name~1  Bo~22     Al")).notes())
        .anyMatch(note -> note.contains("one column"));
  }

  @Test
  void givenCommentsAndLastLinesMayHoldAnything() throws IOException {
    assertLoads(
        "// \"a~n,s~1,\"x~// y\"~// b,\"c~2,z~\"open~end",
        load -> load.comment("//").skipLast(2),
        "n,s: [1, x~// y], [2, z]");
    assertThatThrownBy(() -> store.load(file("n,s\r// a\n\n1,2,3").comment("//").skip(0)))
        .hasMessageContaining("line 4");
  }

  @Test
  void moreLastLinesThanTheSampleHasCanBeSkipped() throws IOException {
    assertLoads("n;s~" + ("1;x~").repeat(70_000), load -> load.skipLast(69_999), "n,s: [1, x]");
  }

  @Test
  void aFileWithNoHeaderFillsATableInOrder() throws IOException {
    store.execute("create table t (who varchar, town varchar)");

    assertThat(store.load(file("town,who~Bonn,Bo")).notes()).isEmpty();
    assertThat(store.load(file("Al,Kiel~Jo,Ulm")).notes())
        .singleElement()
        .asString()
        .contains("in the table's order", "CsvLoad.header");
    assertThatThrownBy(() -> store.load(file("Ed").noHeader()))
        .hasMessageContainingAll("1 cell and the table 2", "CsvLoad.padRows");
    assertThatThrownBy(() -> store.load(file("1,2,3"))).hasMessageContaining("3 cells");
    assertThatThrownBy(() -> store.load(file("who,twon~a,b"))).hasMessageContaining("twon");
    store.load(file("Ed").noHeader().padRows());
    assertThat(content("t")).isEqualTo("who,town: [Bo, Bonn], [Al, Kiel], [Jo, Ulm], [Ed, null]");
  }

  @Test
  void aColumnIsNamedByItsNumberOrShowsTheHeader() throws IOException {
    assertThat(store.load(file("1,a~2,b").key("column1")).rows()).isEqualTo(2);
    assertLoads("size,5~S,6", load -> load.key("size"), "size,5: [S, 6]");
  }

  @Test
  void aGuessedEncodingIsNoted() throws IOException {
    Charset cyrillic = Charset.forName("windows-1251");
    Path file = folder.resolve("t.csv");
    Files.writeString(file, ("n,s~" + MANY.repeat(20) + "2,Тверь").replace('~', '\n'), cyrillic);

    assertThat(store.load(CsvLoad.of(file).table("u")).notes())
        .singleElement()
        .asString()
        .contains("Windows-1252", "CsvLoad.encoding");
    assertThat(store.load(CsvLoad.of(file).encoding(cyrillic)).notes()).isEmpty();
    assertThat(store.execute("select s from t where n = 2").toList()).hasToString("[[Тверь]]");
  }

  @Test
  void aNulByteIsRefusedWithItsLine() {
    for (String row : List.of("2,a\0b", "2,\"a\0\"", "\0\0\0", "\0,a~3,b")) {
      for (int before : new int[] {0, 5000}) {
        String text = "n,s~" + "1,x~".repeat(before) + row + "~";
        assertThatThrownBy(() -> store.load(file(text)))
            .isInstanceOf(InvalidFileException.class)
            .hasMessageContainingAll("line " + (before + 2) + ":", "NUL");
      }
    }
  }

  private void assertLoads(String text, UnaryOperator<CsvLoad> settings, String table)
      throws IOException {
    store.load(settings.apply(file(text).table("once")));
    assertThat(content("once")).isEqualTo(table);
    store.execute("drop table once");
  }

  private void assertCured(
      String text, String cause, String setting, UnaryOperator<CsvLoad> cure, int rows)
      throws IOException {
    assertThatThrownBy(() -> store.load(file(text)))
        .isInstanceOf(InvalidFileException.class)
        .hasMessageContainingAll(cause, "CsvLoad." + setting);
    assertThat(store.load(cure.apply(file(text))).rows()).isEqualTo(rows);
    store.execute("drop table t");
  }

  private CsvLoad file(String text) throws IOException {
    return CsvLoad.of(Files.writeString(folder.resolve("t.csv"), text.replace('~', '\n')));
  }

  private String content(String table) {
    String names =
        store.table(table).schema().columns().stream()
            .map(Schema.Field::name)
            .collect(Collectors.joining(","));
    String rows = store.execute("select * from " + table).toList().toString().replace('\n', '~');
    return names + ": " + rows.substring(1, rows.length() - 1);
  }
}
