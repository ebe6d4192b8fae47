/**
 * The workloads, their checkers and the {@code qcc} command. It is a module so that the compiler
 * keeps it to what the libraries export. It runs from the class path, and has no API.
 *
 * <p>Ratis cannot be a module, so the build lets this read {@code qcc-cluster} from the class path.
 */
module io.qcc.sim {
  requires io.qcc.engine;
  requires io.qcc.store;
  requires com.google.gson;
  requires de.siegmar.fastcsv;
  requires HdrHistogram;
  requires info.picocli;
  requires java.logging;
  requires java.management;
  requires me.tongfei.progressbar;
  requires org.agrona;
  requires org.apache.commons.rng.api;
  requires org.apache.commons.rng.sampling;
  requires org.jline.reader;
  requires org.jline.terminal;
  requires static org.jspecify;

  opens io.qcc.sim.cli to
      info.picocli;
}
