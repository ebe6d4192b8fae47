package io.qcc.store.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvFileTest {
  private static final List<String> CLEAN = List.of("name|city", "Zoë|a;b", "Bo|x, \"y\"\nz");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,city\nZoë,a;b\nBo,\"x, \"\"y\"\"\nz\"\n",
        "\ufeffname,city\r\nZoë,a;b\r\nBo,\"x, \"\"y\"\"\nz\"",
        "name;city\rZoë;\"a;b\"\rBo;\"x, \"\"y\"\"\nz\"\r",
        "sep=\t\nname\tcity\nZoë\ta;b\nBo\t\"x, \"\"y\"\"\nz\"\n",
        "People\n\nname,city\n\nZoë,a;b\n,\nBo,\"x, \"\"y\"\"\nz\"\n\n",
        "People, by city\n\nname;city\nZoë;\"a;b\"\nBo;\"x, \"\"y\"\"\nz\"\n",
        "People,\n,\nname,city\nZoë,a;b\nBo,\"x, \"\"y\"\"\nz\"\n",
        "name , city\nZoë , a;b\nBo, \"x, \"\"y\"\"\nz\"\n",
      })
  void anyLayoutGivesTheSameRows(String text) throws IOException {
    assertThat(read(text.getBytes(UTF_8))).isEqualTo(CLEAN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "windows-1252"})
  void anyEncodingGivesTheSameRowsHoweverLateItShows(String encoding) throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      out.write(("a,b\n" + "1,2\n".repeat(100_000) + "€,é").getBytes(encoding));
    }
    assertThat(read(zipped.toByteArray())).hasSize(100_002).startsWith("a|b").endsWith("€|é");
  }

  @Test
  void decimalCommasAreNotDelimiters() throws IOException {
    assertThat(read("a;b\n1,5;2,5\n3,5;4,5\n".getBytes(UTF_8))).endsWith("3,5|4,5").hasSize(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "a,b/\"1/2\",3/4,5,6 ! line 4: the row has 3 cells",
        "a,b/x,y,z/u,v,w     ! line 2: the row has 3 cells",
        "price/1,5/2,5       ! line 2: the row has 2 cells",
        "a,b/1,2/3,\"4/5,6   ! line 3",
        "a,b/1,2/\"3\"x,4    ! line 3",
        "//                  ! no header",
      })
  void aFaultIsRefusedWithItsLine(String text, String message) {
    assertThatThrownBy(() -> read(text.replace('/', '\n').getBytes(UTF_8)))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(message);
  }

  @Test
  void mixedEncodingsAreRefused() {
    byte[] bytes = "a\né\n?\n".getBytes(UTF_8);
    bytes[5] = (byte) 0xe9;

    assertThatThrownBy(() -> read(bytes)).hasMessageContainingAll("byte 5", "CsvLoad.encoding");
  }

  private List<String> read(byte[] bytes) throws IOException {
    try (CsvFile file = CsvFile.open(Files.write(folder.resolve("f"), bytes), CsvHints.NONE)) {
      List<String> rows = new ArrayList<>(List.of(String.join("|", file.header())));
      for (CsvRow row = file.next(); row != null; row = file.next()) {
        rows.add(
            IntStream.range(0, row.size()).mapToObj(row::text).collect(Collectors.joining("|")));
      }
      return rows;
    }
  }
}
