package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.ForeignKeyException;
import io.qcc.store.failure.InvalidFileException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Bytes;
import io.qcc.store.value.ObjectCodec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** UUID, TIMESTAMPTZ and BYTES from Java and from files. The corpus has their SQL. */
class TypesTest {
  private static final UUID ID = UUID.fromString("f81d4fae-7dec-11d0-a765-00a0c91e6bf6");
  private static final Instant AT = Instant.parse("2024-02-29T23:30:00.123456Z");
  private static final Schema FILES =
      Schema.dimension("files")
          .column("hash", Type.BYTES)
          .column("owner", Type.UUID)
          .column("at", Type.TIMESTAMPTZ)
          .column("content", Type.BYTES)
          .key("hash");

  @TempDir Path folder;
  private final Store store = Store.inMemory();
  private final Table files = store.createTable(FILES);
  private final Column owner = files.column("owner");
  private final Column at = files.column("at");
  private final Column content = files.column("content");

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void eachTypeHasItsGetter() {
    put(hex("01"), row -> row.set(owner, ID).set(at, AT.plusNanos(999)).set(content, hex("00ff")));
    put(hex("02"), row -> {});

    RowView full = find(hex("01"));
    assertThat(full.getUuid(owner)).isEqualTo(ID);
    assertThat(full.getInstant(at)).isEqualTo(AT);
    assertThat(full.getBytes(content)).isEqualTo(hex("00ff"));
    assertThat(full.get(content)).isEqualTo(hex("00ff"));
    RowView empty = find(hex("02"));
    assertThat(new Object[] {empty.getUuid(owner), empty.getInstant(at), empty.getBytes(content)})
        .containsOnlyNulls();
    assertRefused("42804", () -> full.getTimestamp(at));
    assertRefused("42804", () -> full.getBytes(owner));
  }

  @Test
  void aValueOfAnotherClassIsToldWhichOneIsNeeded() {
    Object zoned = AT.atOffset(ZoneOffset.UTC);

    assertThatThrownBy(() -> put(hex("01"), row -> row.set(at, zoned)))
        .hasMessageContaining("give a value of class Instant, not OffsetDateTime");
    assertThatThrownBy(() -> put(hex("01"), row -> row.set(owner, ID.toString())))
        .hasMessageContaining("give a value of class UUID, not String");
    assertThatThrownBy(() -> put(hex("01"), row -> row.set(content, List.of(hex("ff")))))
        .hasMessageContaining("[\\xff] does not fit the type BYTES: give a value of class byte[]");
    assertThatThrownBy(() -> store.execute("select ?", zoned)).hasMessageContaining("an Instant");
  }

  @Test
  void aValueInAMessageStaysOnOneLineAndIsCutBetweenCharacters() {
    assertThatThrownBy(() -> put(hex("01"), row -> row.set(owner, "a\nb\033")))
        .hasMessageStartingWith("'a\\u000ab\\u001b'");
    assertThatThrownBy(() -> put(hex("01"), row -> row.set(owner, "a" + "😀".repeat(50))))
        .hasMessageStartingWith("'a" + "😀".repeat(39) + "...'");
  }

  @Test
  void noArrayIsSharedWithTheStore() {
    byte[] key = hex("01");
    byte[] value = hex("aa");
    Rows rows = Rows.writing(files, key);
    key[0] = 9;
    store.run(
        rows,
        txn -> {
          Row row = txn.insert(files, hex("01")).set(content, value);
          value[0] = 9;
          row.getBytes(content)[0] = 9;
          ((byte[]) row.get(content))[0] = 9;
        });
    byte[] parameter = hex("01");
    Query query = Query.of("select content, x'bb' from files where hash = ?", parameter);
    parameter[0] = 9;
    store.execute(query).toList().get(0).forEach(array -> ((byte[]) array)[0] = 9);
    find(hex("01")).getBytes(content)[0] = 9;

    assertThat(store.execute(query).toList().get(0)).containsExactly(hex("aa"), hex("bb"));
  }

  @Test
  void anArrayOfBytesIsOneKeyAndNoOtherArrayIs() {
    put(hex("0102"), row -> {});

    DuplicateKeyException repeated =
        catchThrowableOfType(DuplicateKeyException.class, () -> put(hex("0102"), row -> {}));
    assertThat(repeated.key()).containsExactly(hex("0102"));
    assertThat(repeated).hasMessageContaining("row \\x0102 of table files");
    assertRefused("22023", () -> Rows.create().write(files, new long[] {1, 2}));
    assertRefused("22023", () -> Rows.create().write(files, new byte[][] {hex("01")}));
    assertRefused("42804", () -> Rows.create().write(files, "\\x0102"));
  }

  @Test
  void aValueThatDoesNotFitIsRefused() {
    put(hex("01"), row -> row.set(content, new byte[Bytes.MAX_LENGTH]));

    byte[] tooLong = new byte[Bytes.MAX_LENGTH + 1];
    assertRefused("22001", () -> put(hex("02"), row -> row.set(content, tooLong)));
    assertRefused("22001", () -> Rows.writing(files, tooLong));
    assertRefused("22001", () -> store.execute("select ?", tooLong));
    assertRefused("22008", () -> put(hex("02"), row -> row.set(at, Instant.MAX)));
    assertRefused("22008", () -> store.execute("select ?", Instant.MIN));
    assertRefused("42804", () -> put(hex("02"), row -> row.set(at, LocalDateTime.MIN)));
    assertRefused("42804", () -> put(hex("02"), row -> row.set(owner, ID.toString())));
    assertRefused("22P02", () -> store.execute("select 'x'::uuid").toList());
    assertRefused("22007", () -> store.execute("select 'x'::timestamptz").toList());
  }

  @Test
  void aKeyOfAllThreeCanBeReferredTo() {
    store.execute("create table p (u uuid, t timestamptz, b bytes, primary key (u, t, b))");
    store.execute(
        "create table c (u uuid, t timestamptz, b bytes, foreign key (u, t, b) references p)");
    store.execute("insert into p values (?, ?, ?)", ID, AT, hex("01"));
    store.execute("insert into c values (?, ?, ?)", ID, AT, hex("01"));
    Table parent = store.table("p");
    List<Object> key = List.of(ID, AT, hex("01"));

    ForeignKeyException dangling =
        catchThrowableOfType(
            ForeignKeyException.class,
            () -> store.run(Rows.writing(parent, key), txn -> txn.get(parent, key).delete()));
    assertThat(dangling.key()).containsExactly(ID, AT, hex("01"));
    assertThatThrownBy(() -> store.execute("insert into c values (?, ?, ?)", ID, AT, hex("02")))
        .isInstanceOf(ForeignKeyException.class);
  }

  @Test
  void theDigestTellsNullFromNoBytesAndOneByteFromAnother() {
    put(hex("01"), row -> {});
    String ofNull = Bank.digest(store);
    store.execute("update files set content = x''");
    String ofEmpty = Bank.digest(store);
    store.execute("update files set content = x'80'");
    String ofOne = Bank.digest(store);
    store.execute("update files set content = x'81'");

    assertThat(List.of(ofNull, ofEmpty, ofOne, Bank.digest(store))).doesNotHaveDuplicates();
  }

  /** Key indexes and pages are stored, so neither of these may ever change. */
  @Test
  void theHashesAndTheEncodingAreFixed() {
    assertThat(new RowKey(ID).hash).isEqualTo(0x9c7dce2c059ba2c5L);
    assertThat(new RowKey(Bytes.copyOf(hex("00ff"))).hash).isEqualTo(0xd502823ae21b7c53L);
    assertThat(ObjectCodec.encode(ID)).isEqualTo(hex("f81d4fae7dec11d0a76500a0c91e6bf6"));
  }

  @Test
  void aFileIsLoadedIntoColumnsOfTheseTypes() throws IOException {
    load("files", "hash,owner,at,content", "\\x01," + ID + ",2024-03-01 01:30:00.123456+02,\\x");
    load("files", "hash,owner,at,content", "\\x02,NA,2024-03-01,");

    assertThat(store.execute("select * from files order by hash").toList())
        .map(List::toArray)
        .containsExactly(
            new Object[] {hex("01"), ID, AT, hex("")},
            new Object[] {hex("02"), null, Instant.parse("2024-03-01T00:00:00Z"), null});
  }

  @Test
  void noneOfTheseTypesIsGuessed() throws IOException {
    load("guessed", "u,t,b", ID + ",2024-03-01T01:30:00Z,\\x01");

    assertThat(store.table("guessed").schema().columns())
        .map(Schema.Field::type)
        .containsExactly(Type.STRING, Type.TIMESTAMP, Type.STRING);
  }

  @ParameterizedTest
  @CsvSource({"owner,1-2-3-4-5", "at,soon", "content,AQI=", "content,\\x1"})
  void aFieldThatDoesNotFitNamesItsLineAndColumn(String column, String field) {
    assertThatThrownBy(() -> load("files", "hash," + column, "\\x01,", "\\x02," + field))
        .isInstanceOf(InvalidFileException.class)
        .hasMessageContainingAll("line 3", "in column " + column, field);
  }

  private void load(String table, String... lines) throws IOException {
    store.load(CsvLoad.of(Files.write(folder.resolve(table + ".csv"), List.of(lines))));
  }

  private void put(byte[] key, Consumer<Row> filler) {
    store.run(Rows.writing(files, key), txn -> filler.accept(txn.insert(files, key)));
  }

  private RowView find(byte[] key) {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.find(files, key).orElseThrow();
    }
  }

  private static void assertRefused(String sqlState, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            SqlFailure.class, failure -> assertThat(failure.sqlState()).isEqualTo(sqlState));
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }
}
