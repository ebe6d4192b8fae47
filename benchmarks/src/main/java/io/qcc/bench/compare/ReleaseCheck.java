package io.qcc.bench.compare;

import io.qcc.api.Keys;
import io.qcc.engine.Qcc;
import io.qcc.store.Store;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/**
 * Fails a fork that has not loaded the libraries from a {@link Release}'s folder. Such a fork would
 * compare the present code with itself, and always meet its target. It is a profiler because those
 * run inside the fork, whatever the benchmark.
 */
public final class ReleaseCheck implements InternalProfiler {
  private final String folder;

  public ReleaseCheck(String folder) {
    this.folder = folder;
  }

  @Override
  public String getDescription() {
    return "Checks where the libraries' classes come from";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    check(Keys.class);
    check(Qcc.class);
    check(Store.class);
  }

  @Override
  public List<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    return List.of();
  }

  private void check(Class<?> type) {
    try {
      Path source = Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
      if (!Files.isSameFile(source, Path.of(folder))) {
        throw new IllegalStateException(
            type.getName() + " is from " + source + ", and not from the earlier release");
      }
    } catch (IOException | URISyntaxException e) {
      throw new IllegalStateException("The source of " + type.getName() + " cannot be found", e);
    }
  }
}
