package io.qcc.examples;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/** Compiles the manual's code against the tests' class path. */
final class Javac {
  private static final JavaCompiler COMPILER = ToolProvider.getSystemJavaCompiler();

  /** Code that stands in a block's place, line for line, so that an error points into the page. */
  static final class Source extends SimpleJavaFileObject {
    private final Block block;
    private final String code;

    Source(Block block, String code) {
      super(URI.create("page:///" + block), Kind.SOURCE);
      this.block = block;
      this.code = code;
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return "\n".repeat(block.line()) + code;
    }

    @Override
    public boolean isNameCompatible(String simpleName, Kind kind) {
      return !simpleName.endsWith("-info");
    }
  }

  private Javac() {}

  static boolean parses(Source source) throws IOException {
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    List<String> options = List.of("-proc:none");
    ((JavacTask) COMPILER.getTask(null, null, found, options, null, List.of(source))).parse();
    return found.getDiagnostics().isEmpty();
  }

  /** Returns the errors, each with its page and line. */
  static List<String> compile(List<Source> sources, Path classes) {
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    String classPath = System.getProperty("java.class.path");
    List<String> options =
        List.of("-proc:none", "-source", "17", "-cp", classPath, "-d", classes.toString());
    COMPILER.getTask(null, null, found, options, null, sources).call();
    return found.getDiagnostics().stream()
        .filter(diagnostic -> diagnostic.getKind() == Diagnostic.Kind.ERROR)
        .map(Javac::describe)
        .toList();
  }

  private static String describe(Diagnostic<? extends JavaFileObject> error) {
    String page = error.getSource() instanceof Source source ? source.block.page() : "javac";
    return page + ":" + error.getLineNumber() + ": " + error.getMessage(Locale.ROOT);
  }
}
