package io.qcc.bench.compare;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;
import org.openjdk.jmh.runner.IterationType;

/**
 * Holds a JMH fork before each measured iteration until it is given its turn. It is a profiler
 * because those run while the benchmark's threads are idle; behind a setup method they spin.
 */
public final class Turnstile implements InternalProfiler {
  private final String socket;
  private @Nullable SocketChannel driver;
  private int turns;

  public Turnstile(String socket) {
    this.socket = socket;
  }

  @Override
  public String getDescription() {
    return "Takes turns with other forks";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    if (iteration.getType() == IterationType.MEASUREMENT) {
      reportAndWait();
    }
  }

  /** After the last turn too, so that validating disturbs nobody else's. */
  @Override
  public List<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    if (iteration.getType() == IterationType.MEASUREMENT && ++turns == iteration.getCount()) {
      reportAndWait();
    }
    return List.of();
  }

  private void reportAndWait() {
    try {
      if (driver == null) {
        driver = SocketChannel.open(UnixDomainSocketAddress.of(socket));
      }
      driver.write(ByteBuffer.allocate(1));
      if (driver.read(ByteBuffer.allocate(1)) < 0) {
        throw new EOFException("The driver has gone");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
