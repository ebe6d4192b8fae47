package io.qcc.bench.jmh;

import io.qcc.bench.compare.Scratch;
import io.qcc.bench.point.PointEngine;
import io.qcc.bench.point.PointStatement;
import io.qcc.bench.point.PointWorkload;
import io.qcc.sim.workload.Workload;
import java.io.IOException;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Point SQL through JDBC, in QCC and its peers. */
@State(Scope.Benchmark)
public class PointSqlBenchmark extends WorkloadBenchmark {
  @Param({"QCC", "H2"})
  public PointEngine engine = PointEngine.QCC;

  @Param("SELECT")
  public PointStatement statement = PointStatement.SELECT;

  @Param("1000000")
  public int accounts;

  private final Scratch scratch = new Scratch();

  @Override
  Workload open() throws Exception {
    return new PointWorkload(statement, engine, accounts, scratch.folder(), Gauges.ABORTS);
  }

  @Override
  void cleanUp() throws IOException {
    scratch.close();
  }
}
