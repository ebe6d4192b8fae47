package io.qcc.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.tree.CaseTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.SwitchExpressionTree;
import com.sun.source.tree.SwitchTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreeScanner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The rules that can be seen only in the source of the product. */
class SourceRulesTest {
  private static final List<String> MODULES =
      List.of(
          "qcc-api",
          "qcc-engine",
          "qcc-epoch",
          "qcc-store",
          "qcc-jdbc",
          "qcc-cluster",
          "qcc-micrometer",
          "qcc-sim");

  /** With a default, a new constant would silently run as another, and the compiler say nothing. */
  @Test
  void noSwitchOverOurOwnEnumsHasADefault() throws IOException {
    assertThat(switchesWithADefault(sources())).isEmpty();
  }

  @Test
  void oneThatHasIsCaught(@TempDir Path folder) throws IOException {
    Path canary =
        Files.writeString(
            folder.resolve("Canary.java"),
            "enum E { A, B; int f() { return switch (this) { case A -> 1; default -> 2; }; } }");
    assertThat(switchesWithADefault(List.of(canary))).hasSize(1);
  }

  @Test
  void eachPackageHasAnOverview() throws IOException {
    assertThat(sources().stream().filter(file -> !file.endsWith("module-info.java")))
        .hasSizeGreaterThan(100)
        .allMatch(file -> Files.exists(file.resolveSibling("package-info.java")));
  }

  private static List<Path> sources() throws IOException {
    List<Path> sources = new ArrayList<>();
    for (String module : MODULES) {
      try (Stream<Path> files = Files.walk(Path.of("..", module, "src", "main", "java"))) {
        files.filter(file -> file.toString().endsWith(".java")).forEach(sources::add);
      }
    }
    return sources;
  }

  /** It only parses, so a switch counts as ours if one of our enums has all its labels. */
  private static List<String> switchesWithADefault(List<Path> files) throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    Finder finder = new Finder();
    try (StandardJavaFileManager manager = compiler.getStandardFileManager(null, null, null)) {
      JavacTask task =
          (JavacTask)
              compiler.getTask(
                  null, manager, null, null, null, manager.getJavaFileObjectsFromPaths(files));
      for (CompilationUnitTree unit : task.parse()) {
        finder.scan(unit, unit.getSourceFile().getName());
      }
    }
    return finder.defaulted.stream()
        .filter(found -> finder.enums.stream().anyMatch(names -> names.containsAll(found.labels)))
        .map(Object::toString)
        .toList();
  }

  private record Switch(String file, List<String> labels) {}

  private static final class Finder extends TreeScanner<Void, String> {
    final List<Set<String>> enums = new ArrayList<>();
    final List<Switch> defaulted = new ArrayList<>();

    @Override
    public Void visitClass(ClassTree type, String file) {
      if (type.getKind() == Tree.Kind.ENUM) {
        enums.add(
            type.getMembers().stream()
                .filter(VariableTree.class::isInstance)
                .map(member -> ((VariableTree) member).getName().toString())
                .collect(Collectors.toSet()));
      }
      return super.visitClass(type, file);
    }

    @Override
    public Void visitSwitch(SwitchTree node, String file) {
      note(node.getCases(), file);
      return super.visitSwitch(node, file);
    }

    @Override
    public Void visitSwitchExpression(SwitchExpressionTree node, String file) {
      note(node.getCases(), file);
      return super.visitSwitchExpression(node, file);
    }

    private void note(List<? extends CaseTree> cases, String file) {
      if (cases.stream().anyMatch(each -> each.getExpressions().isEmpty())) {
        List<String> labels =
            cases.stream()
                .flatMap(each -> each.getExpressions().stream())
                .map(Object::toString)
                .toList();
        defaulted.add(new Switch(file, labels));
      }
    }
  }
}
