package io.qcc.sim;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import java.io.FileDescriptor;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.Future;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
  private static final String STORE = "io.qcc.store";

  /** The store's packages, from the top down. */
  private static final List<String> LAYERS =
      Stream.of(
              "store listener command wire result procedure session load csv sql.bind sql.parse sql.syntax draft lookup explain view planner exec window aggregate kernel tree vector plan function"
                  .concat(
                      " expr txn core table btree page disk metrics sync value schema sqlstate failure")
                  .split(" ", -1))
          .map(ArchitectureTest::packageOf)
          .toList();

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .withImportOption(location -> !location.contains("/io/qcc/testing/")) // from a test jar
          .importPackages("io.qcc");

  /**
   * On a ForkJoinPool's thread these run the pool's other tasks while they wait. Those would then
   * be inside QCC, and own its locks.
   */
  private static final ArchRule NO_HELPING =
      noClasses().should().accessTargetWhere(describe("it helps a pool", ArchitectureTest::helps));

  @Test
  void packagesDependOneWay() {
    slices().matching("io.qcc.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void onlyTheCommandPrintsOrExits() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "io.qcc.api..",
            "io.qcc.engine..",
            "io.qcc.epoch..",
            "io.qcc.store..",
            "io.qcc.jdbc..",
            "io.qcc.cluster..")
        .should()
        .accessField(System.class, "out")
        .orShould()
        .accessField(System.class, "err")
        .orShould()
        .callMethod(System.class, "exit", int.class)
        .check(CLASSES);
  }

  @Test
  void noWaitCanRunTheCallersOtherTasks() {
    NO_HELPING.check(CLASSES);
  }

  @ParameterizedTest
  @ValueSource(classes = {Joins.class, Gets.class, RefersToJoin.class, Forks.class, Streams.class})
  void aWaitThatCanIsCaught(Class<?> canary) {
    assertThat(NO_HELPING.evaluate(new ClassFileImporter().importClasses(canary)).hasViolation())
        .isTrue();
  }

  /** On macOS a descriptor's sync stops at the drive's cache, and an interrupt closes a channel. */
  @Test
  void filesAreFlushedOnlyThroughAnAsynchronousChannel() {
    noClasses()
        .should()
        .callMethod(FileDescriptor.class, "sync")
        .orShould()
        .callMethod(FileChannel.class, "force", boolean.class)
        .check(CLASSES);
  }

  @Test
  void eachPackageOfTheStoreUsesOnlyThoseBelowIt() {
    List<JavaClass> store =
        CLASSES.stream().filter(type -> type.getPackageName().startsWith(STORE)).toList();
    assertThat(store.stream().map(JavaClass::getPackageName).distinct())
        .containsExactlyInAnyOrderElementsOf(LAYERS);
    assertThat(upwardUses(store, LAYERS)).isEmpty();
  }

  @Test
  void aUseOfAHigherLayerIsCaught() {
    List<String> swapped = new ArrayList<>(LAYERS);
    Collections.swap(swapped, swapped.indexOf(STORE + ".txn"), swapped.indexOf(STORE + ".session"));
    assertThat(upwardUses(CLASSES, swapped)).isNotEmpty();
  }

  @Test
  void theManualListsTheLayersInThatOrder() throws IOException {
    String page = Files.readString(Path.of("..", "docs", "architecture.md"));
    String table = page.substring(page.indexOf("| Package |")).split("\\R\\R", 2)[0];
    assertThat(
            table
                .lines()
                .skip(2)
                .flatMap(
                    row -> Pattern.compile("`(.+?)`").matcher(row.split("\\|", 3)[1]).results())
                .map(name -> packageOf(name.group(1))))
        .containsExactlyElementsOf(LAYERS);
  }

  @Test
  void ofTheParserOnlyItsEntriesArePublic() {
    assertThat(
            CLASSES.stream()
                .filter(type -> type.getPackageName().equals(STORE + ".sql.parse"))
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .map(JavaClass::getSimpleName))
        .containsExactlyInAnyOrder("Parser", "ScriptLexer", "TransactionControl");
  }

  /** The identity of a log is in no table and no catalog, so it needs no transaction. */
  @Test
  void onlyTheCommitterLogsOrPublishes() {
    noClasses()
        .that()
        .doNotHaveSimpleName("Committer")
        .and()
        .doNotHaveSimpleName("LogIdentity")
        .should()
        .callMethodWhere(
            describe(
                "it makes a change durable or visible",
                call ->
                    (call.getTargetOwner().getSimpleName() + "." + call.getName())
                        .matches(
                            "WriteAheadLog.append|WriteSet.apply"
                                + "|Database.(checkpointWith|checkpointDropping|publish)")))
        .check(CLASSES);
  }

  private static List<String> upwardUses(Collection<JavaClass> classes, List<String> layers) {
    return classes.stream()
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(
            use -> {
              int used = layers.indexOf(use.getTargetClass().getPackageName());
              return used >= 0 && used < layers.indexOf(use.getOriginClass().getPackageName());
            })
        .map(Dependency::getDescription)
        .toList();
  }

  private static String packageOf(String layer) {
    return layer.equals("store") ? STORE : STORE + "." + layer;
  }

  private static boolean helps(JavaAccess<?> access) {
    JavaClass owner = access.getTargetOwner();
    String name = access.getName();
    // These find the thread's pool, and have it start a spare thread. None runs a task.
    boolean onlyBlocks =
        access.getOriginOwner().getSimpleName().equals("CommonPoolWait")
            && name.matches("commonPool|getPool|managedBlock");
    return (owner.isAssignableTo(Future.class) && name.matches("join|get"))
        || (owner.isAssignableTo(ForkJoinTask.class) && !onlyBlocks)
        || (owner.isAssignableTo(ForkJoinPool.class) && !onlyBlocks)
        || owner.isAssignableTo(SubmissionPublisher.class)
        || (owner.getPackageName().startsWith("java.") && name.startsWith("parallel"));
  }

  private static final class Joins {
    Object await(CompletableFuture<?> future) {
      return future.join();
    }
  }

  private static final class Gets {
    Object await(Future<?> future) throws Exception {
      return future.get(1, TimeUnit.SECONDS);
    }
  }

  private static final class RefersToJoin {
    void await(List<CompletableFuture<?>> futures) {
      futures.forEach(CompletableFuture::join);
    }
  }

  private static final class Forks {
    void await(ForkJoinTask<?> task) {
      task.quietlyJoin();
    }
  }

  private static final class Streams {
    long await(List<?> items) {
      return items.parallelStream().count();
    }
  }
}
