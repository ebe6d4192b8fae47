package io.qcc.engine;

import java.lang.reflect.Method;
import java.util.Arrays;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

/**
 * A program that runs the tests that its arguments name, as in {@code SchedulesTest} or {@code
 * SchedulesTest#method}. It ends at the first failure, and prints the name of that test.
 */
final class TrialRun implements TestExecutionListener {
  /** The exit code once a test has failed. The JVM itself uses 1, for a trial that did not work. */
  static final int FAILED = 42;

  static final String FAILURE_PREFIX = "The test that failed: ";

  private TrialRun() {}

  public static void main(String[] tests) throws ClassNotFoundException {
    for (String test : tests) {
      SummaryGeneratingListener summary = new SummaryGeneratingListener();
      LauncherFactory.create()
          .execute(
              LauncherDiscoveryRequestBuilder.request().selectors(select(test)).build(),
              new TrialRun(),
              summary);
      if (summary.getSummary().getTestsSucceededCount() == 0) {
        System.out.println(test + " ran no test. Those under Lincheck run on JDK 17 only.");
        Runtime.getRuntime().halt(1);
      }
    }
    Runtime.getRuntime().halt(0);
  }

  /** Throws if there is no such test. */
  static DiscoverySelector select(String test) throws ClassNotFoundException {
    String[] parts = test.split("#");
    ClassLoader loader = TrialRun.class.getClassLoader();
    Class<?> type = Class.forName("io.qcc.engine." + parts[0], false, loader);
    if (parts.length == 1) {
      return DiscoverySelectors.selectClass(type);
    }
    Method method =
        Arrays.stream(type.getDeclaredMethods())
            .filter(declared -> declared.getName().equals(parts[1]))
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("There is no test " + test));
    return DiscoverySelectors.selectMethod(type, method);
  }

  @Override
  public void executionFinished(TestIdentifier test, TestExecutionResult result) {
    if (result.getStatus() == TestExecutionResult.Status.FAILED) {
      result.getThrowable().ifPresent(thrown -> thrown.printStackTrace(System.out));
      String name =
          test.getSource().orElse(null) instanceof MethodSource source
              ? source.getJavaClass().getSimpleName() + "#" + source.getMethodName()
              : test.getDisplayName();
      System.out.println(FAILURE_PREFIX + name);
      // The fault may have left threads that would keep an orderly exit waiting.
      Runtime.getRuntime().halt(FAILED);
    }
  }
}
