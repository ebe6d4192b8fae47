package io.qcc.sim.run;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;

/**
 * How long workers run before they are measured.
 *
 * @param longest the time after which the warm-up ends
 * @param untilCompiled whether it ends sooner, once the JIT compiler has gone quiet
 */
public record Warmup(Duration longest, boolean untilCompiled) {
  public static final Warmup NONE = new Warmup(Duration.ZERO, false);

  /** Returns a figure that stops changing once nothing more is compiled. */
  static long compilerMillis() {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    return compiler != null && compiler.isCompilationTimeMonitoringSupported()
        ? compiler.getTotalCompilationTime()
        : 0;
  }
}
