package io.qcc.store.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.qcc.store.CsvLoad;
import io.qcc.store.Store;
import io.qcc.store.command.Wording;
import io.qcc.store.csv.Message;
import io.qcc.store.csv.Setting;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.InvalidFileException;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.schema.Type;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a Java program learns from a load that fails. */
class LoadFailureTest {
  private static final Wording BRACKETS = (name, value) -> "<" + name + "=" + value + ">";

  @TempDir Path folder;
  private final Store store = Store.inMemory();

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @EnumSource
  void everySettingIsAMethodOfCsvLoad(Setting setting) {
    assertThat(CsvLoad.class.getMethods()).extracting(Method::getName).contains(setting.method());
  }

  @Test
  void aMessageNamesTheMethodThatCuresIt() throws IOException {
    assertThat(fault(file("a,b\n1,2\n3,4,5\n")))
        .hasMessageContaining("give CsvLoad.delimiter or CsvLoad.skip if");
    assertThat(fault(file("a\n1\n").skip(5))).hasMessageEndingWith("than CsvLoad.skip");
    assertThat(fault(file("name,city\n1,\0\n"))).hasMessageEndingWith("needs CsvLoad.encoding");
    assertThat(fault(file("a\né\n").encoding(StandardCharsets.US_ASCII)))
        .hasMessageEndingWith("CsvLoad.encoding");
    assertThat(fault(file("a;b\n1;1,234\n")))
        .hasMessageEndingWith("give CsvLoad.decimal(POINT) or CsvLoad.decimal(COMMA)");
    assertThat(fault(file("a\n03/04/2024\n")))
        .hasMessageEndingWith("give CsvLoad.dateOrder(DMY) or CsvLoad.dateOrder(MDY)");
  }

  @Test
  void aFaultInTheContentHasItsStateAndItsLine() throws IOException {
    InvalidFileException ragged = fault(file("a,b\n1,2\n3,4,5\n"));
    assertThat(ragged.sqlState()).isEqualTo("22P04");
    assertThat(ragged.line()).hasValue(3);
    assertThat(ragged.table()).isEmpty();
    assertThat(fault(file("a,b\n1,2\n3,\"4\n")).line()).hasValue(3);

    InvalidFileException misfit = fault(file("a\n1\n\nx\n").type("a", Type.INTEGER));
    assertThat(misfit.sqlState()).isEqualTo("22P04");
    assertThat(misfit.line()).hasValue(4);
  }

  @Test
  void aFileThatIsRefusedAsAWholeHasNoLine() throws IOException {
    assertThat(fault(file("\n")).line()).isEmpty();
    Path cut = Files.write(folder.resolve("t.gz"), new byte[] {0x1f, (byte) 0x8b, 8, 0});
    assertThat(fault(CsvLoad.of(cut)).line()).isEmpty();
  }

  @Test
  void aFileThatCannotBeReadIsNotCalledInvalid() {
    assertThatThrownBy(() -> store.load(CsvLoad.of(folder.resolve("missing.csv"))))
        .isExactlyInstanceOf(IOException.class);
  }

  @Test
  void aRowThatBreaksAConstraintGivesThatConstraintsFailure() throws IOException {
    InvalidFileException fault = fault(file("id\n1\n2\n1\n").key("id"));

    assertThat(fault.line()).hasValue(4);
    assertThat(fault).hasCauseInstanceOf(ConstraintException.class);
    assertThat(fault.sqlState()).startsWith("23");
  }

  @Test
  void theSubjectIsTheCausesAndSurvivesSerialization() throws Exception {
    SqlFailure copy =
        (SqlFailure)
            copyOf(
                new InvalidFileException(
                    "bad", 4, new DuplicateKeyException("taken", "t", "t_pkey", List.of(1L))));

    assertThat(copy.sqlState()).isEqualTo("23505");
    assertThat(copy.table()).hasValue("t");
    assertThat(copy.constraint()).hasValue("t_pkey");
    assertThat(copy.key()).containsExactly(1L);
    assertThat(BRACKETS.messageOf(copyOf(fault(file("a\n03/04/2024\n")))))
        .endsWith("give <DATE_ORDER=DMY> or <DATE_ORDER=MDY>");
  }

  @Test
  void aMistakeInTheRequestHasItsState() throws IOException {
    store.load(file("id,n\n1,2\n").key("id"));

    assertRefused("22023", () -> file("a\n").delimiter('"'));
    assertRefused("22023", () -> file("a\n").skip(-1));
    assertRefused("42703", () -> store.load(file("id,m\n2,3\n")));
    assertRefused("42703", () -> store.load(file("id,n\n2,3\n").type("m", Type.DATE)));
    assertRefused("42702", () -> store.load(file("a,a\n2,3\n").table("u").key("a")));
    assertRefused("42804", () -> store.load(file("id,n\n2,3\n").type("n", Type.DATE)));
    assertRefused("42P16", () -> store.load(file("id,n\n2,3\n").key("n")));
  }

  @Test
  void aNoteIsWordedByEachFrontEnd() {
    List<String> notes = new Notes(List.of(Message.of("'CsvLoad.skip': ").then(Setting.SKIP)));

    assertThat(notes).containsExactly("'CsvLoad.skip': CsvLoad.skip");
    assertThat(BRACKETS.notesOf(notes)).containsExactly("'CsvLoad.skip': <SKIP=null>");
    assertThatThrownBy(() -> BRACKETS.notesOf(List.copyOf(notes)))
        .isInstanceOf(IllegalArgumentException.class);
  }

  private static void assertRefused(String sqlState, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            InvalidRequestException.class,
            refusal -> assertThat(refusal.sqlState()).isEqualTo(sqlState));
  }

  private static Throwable copyOf(Throwable failure) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(failure);
    }
    return (Throwable)
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
  }

  private InvalidFileException fault(CsvLoad load) {
    return catchThrowableOfType(InvalidFileException.class, () -> store.load(load));
  }

  private CsvLoad file(String text) throws IOException {
    return CsvLoad.of(Files.writeString(folder.resolve("t.csv"), text));
  }
}
