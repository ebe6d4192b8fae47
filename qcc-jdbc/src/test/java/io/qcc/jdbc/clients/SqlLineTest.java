package io.qcc.jdbc.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sqlline.SqlLine;

class SqlLineTest {
  /** SQLLine keeps its settings and history where this says, and else in the user's home. */
  private static final String BASE_DIR = "x.sqlline.basedir";

  private static final String SCHEMA =
      """
      create table shops (id bigint primary key, name varchar not null);
      create table sales (shop bigint references shops, price decimal(9, 2));
      create index by_price on sales (price);
      insert into shops values (1, 'north');
      """;

  @TempDir Path folder;

  @BeforeEach
  void keepOutOfHome() {
    System.setProperty(BASE_DIR, folder.toString());
  }

  @AfterEach
  void restore() {
    System.clearProperty(BASE_DIR);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          !tables             | 'sales','TABLE'
          !describe sales     | 'sales','price','3','DECIMAL'
          !columns shops      | 'shops','name','12','VARCHAR'
          !indexes sales      | 'by_price','3','1','price'
          !primarykeys shops  | 'shops','id','1','shops_pkey'
          !importedkeys sales | 'sales_shop_fkey','shops_pkey'
          !exportedkeys shops | 'sales_shop_fkey','shops_pkey'
          !typeinfo           | 'BIGINT','-5'
          !dbinfo             | QCC JDBC driver
          select * from shops; | '1','north'
          """)
  void aCommandShowsTheStore(String command, String shown) throws IOException {
    Path script = Files.writeString(folder.resolve("script.sql"), SCHEMA + command + "\n");
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    SqlLine sqlLine = new SqlLine();
    sqlLine.setOutputStream(output);
    sqlLine.setErrorStream(output);
    String[] arguments = {
      "-u",
      "jdbc:qcc:" + folder.resolve("db"),
      "-n",
      "",
      "-p",
      "",
      "--outputformat=csv",
      "--run=" + script
    };

    SqlLine.Status status = sqlLine.begin(arguments, InputStream.nullInputStream(), false);

    assertThat(output.toString(UTF_8)).contains(shown).doesNotContain("Error", "Exception");
    assertThat(status).isEqualTo(SqlLine.Status.OK);
  }
}
