package io.qcc.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.Jazzer;
import io.qcc.store.core.LogIdentity;
import io.qcc.store.core.Recovery;
import io.qcc.store.core.Settings;
import io.qcc.store.disk.Disk;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Extent;
import io.qcc.store.disk.Header;
import io.qcc.store.disk.Health;
import io.qcc.store.disk.PageFile;
import io.qcc.store.disk.WalSegment;
import io.qcc.store.disk.WriteAheadLog;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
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
import org.junit.jupiter.api.Test;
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

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      classes = {
        LogRecords.class,
        Checkpoints.class,
        CheckpointsOfAFollower.class,
        Pages.class,
        NodesAndOverflow.class,
        Csv.class
      })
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
    assertThat(run.exitCode()).as("%s", run.err().replaceAll("(?m)^(INFO|#\\d).*\\R", "")).isZero();
    assertThat(run.err()).containsPattern("DONE +cov: \\d\\d");
  }

  /** A seed that was refused at its first byte would leave the fuzzer little to start from. */
  @Test
  void theSeedsAreValid() throws IOException {
    assertThat(Pages.read(Pages.SEED).object(5)).isEqualTo("");
    try (Store store = new Store(Recovery.open(LogRecords.with(LogRecords.SEED), SETTINGS))) {
      assertThat(store.execute("select id, balance from accounts order by balance, id").toList())
          .hasToString("[[8, 3], [2, 7], [1, 10]]");
    }
  }

  /** The indexes are built again here, which must pass over the pages that have no row. */
  @Test
  void aRecordWithTheLastRowIdIsReplayed() throws IOException {
    SimulatedDisk disk = LogRecords.with(numbers(0, 1, 499_999_999, 8, 9, -1));
    Recovery.open(disk, SETTINGS).close();
    Recovery.check(disk);
    try (Store store = new Store(Recovery.open(disk, SETTINGS))) {
      assertThat(store.execute("select balance from accounts where id = 8").toList())
          .hasToString("[[9]]");
    }
  }

  /** Returns a store that has each structure of the format, and a log that changes its indexes. */
  private static SimulatedDisk stored() {
    SimulatedDisk disk = new SimulatedDisk();
    try (Store store = new Store(Recovery.open(disk, SETTINGS))) {
      store.createTable(
          Bank.ACCOUNTS
              .identity("id")
              .notNull("balance")
              .withDefault("balance", 0)
              .check("covered", "balance >= 0"));
      store.execute("alter table accounts add column name text unique").close();
      store.execute("create index by_balance on accounts (balance, name)").close();
      store.execute("create table gone (x uuid)").close();
      Bank bank = new Bank(store);
      bank.add(1, 5);
      bank.add(99, 6);
      store.execute("update accounts set name = lpad('x', 40000, '.') where id = 1").close();
      store.checkpoint();
      store.execute("insert into gone values (null)").close();
      bank.add(2, 7);
      bank.add(1, 5);
      store.run(bank.rows(99), txn -> txn.get(bank.accounts, 99).delete());
      store.dropTable("gone");
      return disk.copy();
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  /** Checks and opens a store, and runs statements on it. Any of those may be refused. */
  private static void use(Disk disk, String... statements) {
    try {
      Recovery.check(disk);
      try (Store store = new Store(Recovery.open(disk, SETTINGS))) {
        Stream.of(statements).forEach(sql -> run(store, sql));
      }
    } catch (IOException refused) {
      assertThat(refused).hasMessageContaining("is damaged at offset");
    }
  }

  private static void run(Store store, String sql) {
    try {
      store.execute(sql).toList();
    } catch (StoreFailedException failed) {
      assertThat(failed)
          .rootCause()
          .isInstanceOfAny(IOException.class, IllegalArgumentException.class);
    } catch (RuntimeException refused) {
      if (!(refused instanceof SqlFailure)) {
        throw refused;
      }
    }
  }

  private static byte[] numbers(long... numbers) {
    Encoder out = new Encoder();
    Arrays.stream(numbers).forEach(out::number);
    return Arrays.copyOf(out.array(), out.size());
  }

  private static Encoder encoded(byte[] bytes) {
    Encoder out = new Encoder();
    out.room(bytes.length).put(bytes);
    return out;
  }

  public static final class LogRecords {
    static final SimulatedDisk DISK = stored();

    /** These insert a row, change it, use a key, and insert into the table that was dropped. */
    static final byte[] SEED = numbers(0, 1, 7, 8, 9, -1, 1, 1, 7, 1, 3, 4, 1, 200, 0, 2, 1, -1);

    public static void fuzzerTestOneInput(byte[] record) throws IOException {
      use(with(record));
    }

    static SimulatedDisk with(byte[] record) throws IOException {
      SimulatedDisk disk = DISK.copy();
      ByteBuffer checkpoint =
          ByteBuffer.wrap(disk.get("qcc.checkpoint")).order(ByteOrder.LITTLE_ENDIAN);
      long storeId = checkpoint.getLong(8);
      long first = checkpoint.getLong(Header.BYTES + Integer.BYTES);
      try (WriteAheadLog log =
          new WriteAheadLog(
              WalSegment.readAll(disk, storeId, first, (format, frame) -> {}),
              0,
              new Health(),
              0)) {
        log.append(encoded(record));
      }
      return disk;
    }
  }

  public static final class Checkpoints {
    static final SimulatedDisk DISK = stored();
    static final byte[] SEED = new PatchedStore(DISK).checkpoint();

    public static void fuzzerTestOneInput(byte[] contents) {
      PatchedStore store = new PatchedStore(DISK.copy());
      store.setCheckpoint(contents);
      use(store.disk(), "insert into accounts (name) values ('new')");
    }
  }

  /** A store that follows a log refuses other writers, so it is fuzzed apart. */
  public static final class CheckpointsOfAFollower {
    static final SimulatedDisk DISK = following();
    static final byte[] SEED = new PatchedStore(DISK).checkpoint();

    public static void fuzzerTestOneInput(byte[] contents) {
      PatchedStore store = new PatchedStore(DISK.copy());
      store.setCheckpoint(contents);
      use(store.disk(), "select * from accounts");
    }

    private static SimulatedDisk following() {
      SimulatedDisk disk = stored();
      try (Store store = new Store(Recovery.open(disk, SETTINGS))) {
        LogIdentity.bind(store.database, "log");
        return disk.copy();
      } catch (IOException e) {
        throw new AssertionError(e);
      }
    }
  }

  public static final class Pages {
    /** This is a sparse page, whose two cells are an empty string and an empty run of bytes. */
    static final byte[] SEED = numbers(0, 1, 2, 1, 2, 0, 0, 3, 0, 2, 5, 0, 9, 1);

    public static void fuzzerTestOneInput(byte[] page) throws IOException {
      try {
        IntStream.range(0, Page.CELLS).forEach(read(page)::object);
      } catch (UncheckedIOException refused) {
        assertThat(refused).hasMessageContaining("is damaged at offset");
      }
    }

    static PackedPage read(byte[] page) throws IOException {
      try (PageFile file = PageFile.create(new SimulatedDisk(), 1)) {
        Pager pager = new Pager(file, 1 << 20, new Health());
        // The zeros stand for the codes of a page that is not sparse.
        Extent extent = file.write(encoded(Arrays.copyOf(page, page.length + Page.CELLS)));
        return new Page(pager, new Page.Stored(extent, 0, 0)).packed();
      }
    }
  }

  /** Each four bytes flip bits in a node, an overflow page, or the page that refers to that. */
  public static final class NodesAndOverflow {
    static final SimulatedDisk DISK = OrdersCheckTest.indexedNotes();
    static final byte[] SEED = {0, 0, 9, 1};

    public static void fuzzerTestOneInput(byte[] flips) throws IOException {
      PatchedStore store = new PatchedStore(DISK.copy());
      List<Extent> pages = store.pages().stream().filter(page -> page.length() > 4_000).toList();
      for (ByteBuffer in = ByteBuffer.wrap(flips); in.remaining() >= 4; ) {
        store.flip(pages.get(Math.floorMod(in.get(), pages.size())), in.getShort(), in.get());
      }
      use(
          store.disk(),
          "select text from notes order by text limit 60",
          "select id from notes order by text desc limit 60",
          "insert into notes select id + 100, text from notes where id < 9",
          "delete from notes where id < 40");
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
