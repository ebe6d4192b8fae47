package io.qcc.store.csv;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.CsvLoad;
import io.qcc.store.Store;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A compressed file gives all of its rows, or is refused. */
class GzipTest {
  private static final String TEXT = "id,name\n1,Ann\n2,Bo\n3,Cy\n4,Di\n";
  private static final int PLAIN_HEADER_BYTES = 10;

  @TempDir Path folder;

  private final byte[] first = member("id,name\n1,Ann\n");
  private final byte[] second = withEveryField(member("2,Bo\n3,"));
  private final byte[] empty = member("");
  private final byte[] whole = join(first, second, empty, member("Cy\n4,Di\n"));

  GzipTest() throws IOException {}

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 34, 1000})
  void everyMemberIsReadHoweverSlowlyItComes(int bytesAtOnce) throws IOException {
    assertThat(unzip(new Trickle(whole, bytesAtOnce))).isEqualTo(TEXT);
  }

  @Test
  void membersLargerThanTheBuffersAreRead() throws IOException {
    String noise = new Random(1).ints(30_000).boxed().toList().toString();
    String same = "x".repeat(1 << 20);

    assertThat(unzip(new Trickle(join(member(noise), member(same), member(noise)), 1 << 20)))
        .isEqualTo(noise + same + noise);
  }

  @Test
  void aCutInsideAnyMemberIsRefused() {
    // A file that is cut between two members is a sound file.
    int two = first.length + second.length;
    List<Integer> boundaries = List.of(first.length, two, two + empty.length);
    for (int length = 0; length < whole.length; length++) {
      if (!boundaries.contains(length)) {
        assertRefused(
            Arrays.copyOf(whole, length),
            length < 2 ? "no header" : "gzip file ends too early, after " + length + " bytes");
      }
    }
  }

  @Test
  void aFlippedBitIsRefusedUnlessItChangesNothing() throws IOException {
    int harmless = 0;
    for (int bit = 0; bit < whole.length * Byte.SIZE; bit++) {
      int at = bit / Byte.SIZE;
      byte[] flipped = whole.clone();
      flipped[at] ^= (byte) (1 << bit % Byte.SIZE);
      try {
        assertThat(unzip(new ByteArrayInputStream(flipped))).as("bit %d", bit).isEqualTo(TEXT);
        harmless++;
      } catch (IOException e) {
        assertThat(e).as("bit %d", bit).hasMessageStartingWith("the gzip file ");
      }
    }
    // Nothing covers 49 bits of each of the three plain headers, or the bits that fill up a body.
    assertThat(harmless).isBetween(3 * 49, 3 * 49 + 4 * 7);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\nx", "5,Ed\n", "\0\0x", "\u001f\0"})
  void anythingElseAfterAMemberIsRefused(String garbage) {
    byte[] bytes = garbage.getBytes(UTF_8);

    assertRefused(join(whole, bytes), "at byte " + whole.length + " is not gzip");
    assertRefused(join(first, bytes, second), "at byte " + first.length + " is not gzip");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 512, 100_000})
  void zerosMayPadTheEndOnly(int zeros) throws IOException {
    assertThat(unzip(new Trickle(join(whole, new byte[zeros]), 300))).isEqualTo(TEXT);
    assertRefused(join(first, new byte[zeros], second), "is not gzip");
  }

  @Test
  void soMayLineEnds() throws IOException {
    byte[] lineEnd = {'\r', '\n'};
    assertThat(unzip(new Trickle(join(whole, lineEnd), 300))).isEqualTo(TEXT);
    assertRefused(join(first, lineEnd, second), "is not gzip");
  }

  @Test
  void aGarbledRowIsBlamedOnTheDamageAndABadRowOnItself() throws IOException {
    String rows = "1,2\n".repeat(150_000);
    String stored = new String(member(rows + "7,8\n" + rows, Deflater.NO_COMPRESSION), ISO_8859_1);

    assertRefused(stored.replace("7,8", "7;8").getBytes(ISO_8859_1), "fails its checksum");
    assertRefused(member(rows + "7;8\n" + rows), "line 150001: the row has 1 cell and");
  }

  @Test
  void damageAfterManyRowsLoadsNoneOfThem() throws IOException {
    byte[] many = member("id,name\n" + "1,somebody\n".repeat(50_000));
    Path cut = Files.write(folder.resolve("cut.gz"), join(many, Arrays.copyOf(second, 5)));
    Path sound = Files.write(folder.resolve("sound.gz"), whole);
    try (Store store = Store.inMemory()) {
      store.load(CsvLoad.of(sound).table("old"));

      for (String table : List.of("old", "fresh")) {
        assertThatThrownBy(() -> store.load(CsvLoad.of(cut).table(table)))
            .isInstanceOf(IOException.class)
            .hasMessageContaining("cut.gz: the gzip file ends too early");
      }
      assertThat(store.findTable("fresh")).isEmpty();
      assertThat(store.execute("select count(*) from old").toList()).hasToString("[[4]]");
    }
  }

  private void assertRefused(byte[] bytes, String words) {
    assertThatThrownBy(() -> countRows(bytes), "%d bytes", bytes.length)
        .isInstanceOf(IOException.class)
        .hasMessageContaining(words);
  }

  private int countRows(byte[] bytes) throws IOException {
    try (CsvFile file = CsvFile.open(Files.write(folder.resolve("f"), bytes), CsvHints.NONE)) {
      int rows = 0;
      while (file.next() != null) {
        rows++;
      }
      return rows;
    }
  }

  private static String unzip(InputStream in) throws IOException {
    try (InputStream content = Decoding.unzip(in)) {
      return new String(content.readAllBytes(), UTF_8);
    }
  }

  private static byte[] member(String text) throws IOException {
    return member(text, Deflater.DEFAULT_COMPRESSION);
  }

  private static byte[] member(String text, int level) throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out =
        new GZIPOutputStream(zipped) {
          {
            def.setLevel(level);
          }
        }) {
      out.write(text.getBytes(UTF_8));
    }
    return zipped.toByteArray();
  }

  /** Gives a member an extra field, a name, a comment and a checksum of its header. */
  private static byte[] withEveryField(byte[] member) {
    byte[] header =
        join(Arrays.copyOf(member, PLAIN_HEADER_BYTES), "\4\0Q\1\0\0a.csv\0hi\0".getBytes(UTF_8));
    header[3] = 0x1e;
    CRC32 checksum = new CRC32();
    checksum.update(header);
    return join(
        header,
        new byte[] {(byte) checksum.getValue(), (byte) (checksum.getValue() >> 8)},
        Arrays.copyOfRange(member, PLAIN_HEADER_BYTES, member.length));
  }

  private static byte[] join(byte[]... parts) {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(joined::writeBytes);
    return joined.toByteArray();
  }

  /** Acts as a slow pipe: it gives a few bytes at a time, and never has any ready. */
  private static final class Trickle extends ByteArrayInputStream {
    private final int bytesAtOnce;

    Trickle(byte[] bytes, int bytesAtOnce) {
      super(bytes);
      this.bytesAtOnce = bytesAtOnce;
    }

    @Override
    public synchronized int read(byte[] target, int from, int length) {
      return super.read(target, from, Math.min(length, bytesAtOnce));
    }

    @Override
    public synchronized int available() {
      return 0;
    }
  }
}
