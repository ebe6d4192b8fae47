package io.qcc.sim;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import io.qcc.store.Store;
import io.qcc.store.csv.CsvHints;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.net.URISyntaxException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The command runs from the class path, where the JVM would let it use any class of the store. */
class StoreExportsTest {
  private static final String COMMAND = "io.qcc.sim";
  private static final String FACADE = "io.qcc.store.command";

  private final ModuleDescriptor store;
  private final ArchRule onlyExports =
      noClasses()
          .should()
          .dependOnClassesThat(describe("the store does not export to it", this::isHidden));

  StoreExportsTest() throws URISyntaxException {
    Path location =
        Path.of(Store.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    store = ModuleFinder.of(location).find("io.qcc.store").orElseThrow().descriptor();
  }

  @Test
  void theCommandUsesOnlyWhatIsExportedToIt() {
    onlyExports.check(classesOf(COMMAND));
  }

  @Test
  void aUseOfAnotherPackageIsCaught() {
    JavaClasses canary = new ClassFileImporter().importClasses(Canary.class);

    assertThat(onlyExports.evaluate(canary).hasViolation()).isTrue();
  }

  @Test
  void onePackageIsExportedToTheCommandAlone() {
    assertThat(store.exports())
        .filteredOn(export -> export.targets().contains(COMMAND))
        .extracting(ModuleDescriptor.Exports::source)
        .containsExactly(FACADE);
  }

  @Test
  void thatPackageShowsNoUnexportedType() {
    assertThat(
            classesOf(FACADE).stream()
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream()))
        .isNotEmpty()
        .noneMatch(this::isHidden);
  }

  private boolean isHidden(JavaClass type) {
    String name = type.getPackageName();
    return store.packages().contains(name)
        && store.exports().stream()
            .filter(export -> export.source().equals(name))
            .noneMatch(export -> !export.isQualified() || export.targets().contains(COMMAND));
  }

  private static JavaClasses classesOf(String packageName) {
    return new ClassFileImporter()
        .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
        .importPackages(packageName);
  }

  private static final class Canary {
    Object hints() {
      return CsvHints.NONE;
    }
  }
}
