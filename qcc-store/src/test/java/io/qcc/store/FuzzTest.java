package io.qcc.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.Jazzer;
import io.qcc.store.core.Recovery;
import io.qcc.store.core.Settings;
import io.qcc.store.disk.Disk;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Header;
import io.qcc.store.disk.Health;
import io.qcc.store.disk.PageFile;
import io.qcc.store.disk.WalSegment;
import io.qcc.store.disk.WriteAheadLog;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.schema.Type;
import io.qcc.testing.ChildJvm;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Whatever the bytes, a reader gives a result or a refusal. Checksums are mended, to get past them.
 */
@Tag("slow")
class FuzzTest {
  private static final Settings SETTINGS = new Settings(1 << 24, 1 << 20, false);
  private static final int IMAGE = Header.BYTES + Integer.BYTES + Long.BYTES;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(classes = {LogRecords.class, Checkpoints.class, Pages.class, Csv.class})
  @Timeout(value = 30, unit = TimeUnit.MINUTES)
  void nothingCrashes(Class<?> target) throws Exception {
    Path corpus = Files.createDirectory(folder.resolve("corpus"));
    Files.write(corpus.resolve("seed"), (byte[]) target.getDeclaredField("SEED").get(null));
    ProcessBuilder jazzer =
        ChildJvm.command(
            List.of("-Xmx512m", "-XX:TieredStopAtLevel=1"),
            Jazzer.class,
            "--target_class=" + target.getName(),
            "--instrumentation_includes=io.qcc.store.**",
            "-seed=1",
            "-max_len=8192",
            "-timeout=60",
            "-runs=" + 200L * Integer.getInteger("qcc.tortureRounds", 1),
            corpus.toString());
    ChildJvm run = ChildJvm.run(jazzer.directory(folder.toFile()));
    assertThat(run.exitCode()).as(run.err()).isZero();
    assertThat(run.err()).containsPattern("DONE +cov: \\d\\d");
  }

  private static SimulatedDisk stored(boolean checkpointed) {
    SimulatedDisk disk = new SimulatedDisk();
    try (Store store = new Store(Recovery.open(disk, SETTINGS))) {
      store.createTable(
          Bank.ACCOUNTS
              .identity("id")
              .notNull("balance")
              .withDefault("balance", 0)
              .check("covered", "balance >= 0"));
      Bank bank = new Bank(store);
      Column name = bank.accounts.addColumn("name", Type.STRING);
      bank.store.run(
          bank.rows(1, 2, 99),
          txn ->
              Stream.of(1, 2, 99).forEach(id -> txn.insert(bank.accounts, id).set(name, "n" + id)));
      bank.add(1, 5);
      bank.store.run(bank.rows(2), txn -> txn.get(bank.accounts, 2).delete());
      if (checkpointed) {
        bank.store.checkpoint();
      }
      return disk.copy();
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  private static void open(Disk disk) {
    try {
      Recovery.check(disk);
      new Store(Recovery.open(disk, SETTINGS)).close();
    } catch (IOException refused) {
      assertThat(refused).hasMessageContaining("is damaged at offset");
    }
  }

  private static Encoder encoded(byte[] bytes) {
    Encoder out = new Encoder();
    out.room(bytes.length).put(bytes);
    return out;
  }

  public static final class LogRecords {
    static final SimulatedDisk DISK = stored(false);
    static final byte[] SEED =
        new Encoder().number(0).number(1).number(7).number(8).number(9).text("x").array();

    public static void fuzzerTestOneInput(byte[] record) throws IOException {
      SimulatedDisk disk = DISK.copy();
      long storeId =
          ByteBuffer.wrap(disk.get("qcc.pages")).order(ByteOrder.LITTLE_ENDIAN).getLong(8);
      try (WriteAheadLog log =
          new WriteAheadLog(
              WalSegment.readAll(disk, storeId, 3, (format, frame) -> {}), 0, new Health(), 0)) {
        log.append(encoded(record));
      }
      open(disk);
    }
  }

  public static final class Checkpoints {
    static final SimulatedDisk DISK = stored(true);
    static final byte[] SEED =
        Arrays.copyOfRange(DISK.get("qcc.checkpoint"), IMAGE, DISK.get("qcc.checkpoint").length);

    public static void fuzzerTestOneInput(byte[] image) {
      SimulatedDisk disk = DISK.copy();
      ByteBuffer file =
          ByteBuffer.allocate(IMAGE + image.length)
              .order(ByteOrder.LITTLE_ENDIAN)
              .put(disk.get("qcc.checkpoint"), 0, IMAGE)
              .put(image);
      file.putInt(
          Header.BYTES,
          Encoder.checksum(file.array(), Header.BYTES + Integer.BYTES, file.capacity()));
      disk.put("qcc.checkpoint", file.array());
      open(disk);
    }
  }

  public static final class Pages {
    static final byte[] SEED =
        Arrays.copyOf(
            new Encoder()
                .number(0)
                .number(0)
                .flag(true)
                .flag(true)
                .number(1)
                .flag(false)
                .text("x")
                .array(),
            2100);

    public static void fuzzerTestOneInput(byte[] page) throws IOException {
      try (PageFile file = PageFile.create(new SimulatedDisk(), 1)) {
        Pager pager = new Pager(file, 1 << 20, new Health());
        PackedPage read =
            new Page(pager, new Page.Stored(file.write(encoded(page)), 0, 0)).packed();
        IntStream.range(0, Page.CELLS).forEach(read::object);
      } catch (UncheckedIOException refused) {
        assertThat(refused).hasMessageContaining("is damaged at offset");
      }
    }
  }

  public static final class Csv {
    static final byte[] SEED =
        "Title\n\nid;day;sum;at\n1;31.12.2024;1.234,5;Dec 3, 2024 1:05 PM\n\"2\";NA;1e5;\n"
            .getBytes(UTF_8);

    public static void fuzzerTestOneInput(byte[] bytes) throws IOException {
      Path file = Files.write(Path.of("t.csv"), bytes);
      try (Store store = Store.inMemory()) {
        long rows = store.load(CsvLoad.of(file)).rows();
        assertThat(store.execute("select * from t").toList()).hasSize((int) rows);
      } catch (IOException refused) {
        assertThat(refused).hasMessageStartingWith("t.csv");
      } catch (IllegalArgumentException refused) {
        assertThat(refused).hasMessageMatching("(?s)A name must.*|.*already has a column.*");
      }
    }
  }
}
