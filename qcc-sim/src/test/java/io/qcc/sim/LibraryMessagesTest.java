package io.qcc.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A program that embeds a library has no command line, so no message may send it to a flag. */
class LibraryMessagesTest {
  private static final Pattern FLAG = Pattern.compile("(?<![\\w-])--[a-z]{2}");

  @ParameterizedTest
  @ValueSource(strings = {"io.qcc.api", "io.qcc.engine", "io.qcc.epoch", "io.qcc.store"})
  void noStringOfALibraryHoldsAFlag(String library) throws IOException {
    JavaClasses classes =
        new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages(library);

    assertThat(classes).isNotEmpty();
    for (JavaClass type : classes) {
      assertThat(flagsIn(type.getName())).as(type.getName()).isEmpty();
    }
  }

  @Test
  void aFlagIsCaughtByItselfAndWithinAConcatenation() throws IOException {
    assertThat(flagsIn(Canary.class.getName())).hasSize(2);
  }

  /** Reads the constant pool, as section 4.4 of the JVM's specification lays it out. */
  private static List<String> flagsIn(String className) throws IOException {
    String resource = "/" + className.replace('.', '/') + ".class";
    List<String> texts = new ArrayList<>();
    try (DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(LibraryMessagesTest.class.getResourceAsStream(resource)))) {
      in.skipNBytes(8); // The magic number and the version come first.
      int count = in.readUnsignedShort();
      for (int entry = 1; entry < count; entry++) {
        int tag = in.readUnsignedByte();
        switch (tag) {
          case 1 -> texts.add(in.readUTF());
          case 7, 8, 16, 19, 20 -> in.skipNBytes(2);
          case 15 -> in.skipNBytes(3);
          case 3, 4, 9, 10, 11, 12, 17, 18 -> in.skipNBytes(4);
          case 5, 6 -> {
            in.skipNBytes(8);
            entry++; // A long or a double takes two entries.
          }
          default -> throw new IOException(className + " has a constant with the tag " + tag);
        }
      }
    }
    return texts.stream().filter(FLAG.asPredicate()).toList();
  }

  private static final class Canary {
    String advice(long lines) {
      return lines > 1L << 40 ? "--encoding" : "it has " + lines + " lines: give --skip";
    }
  }
}
