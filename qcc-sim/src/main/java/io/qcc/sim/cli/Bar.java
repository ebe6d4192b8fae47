package io.qcc.sim.cli;

import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/**
 * A progress bar that is erased when it is closed. It is drawn only if standard error is a
 * terminal.
 */
final class Bar implements AutoCloseable {
  private static final int WIDTH = 72;
  private static final int STEPS = 100;

  private final Console console;
  private final @Nullable ProgressBar bar;

  /** The library's thread may still want to draw after the bar has been closed. */
  private boolean erased;

  Bar(Console console, String task, boolean wanted) {
    this.console = console;
    this.bar = wanted && console.errIsTerminal() ? start(task) : null;
  }

  /** Moves the bar forward to a fraction from 0 to 1, and never back. Any thread may call this. */
  synchronized void show(double fraction) {
    if (bar != null) {
      bar.stepTo(Math.max(bar.getCurrent(), Math.round(Math.min(1, fraction) * STEPS)));
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      erase();
    }
  }

  private ProgressBar start(String task) {
    return ProgressBar.builder()
        .setTaskName(task)
        .setInitialMax(STEPS)
        .setStyle(ProgressBarStyle.ASCII)
        .setUpdateIntervalMillis(200)
        .continuousUpdate()
        // The library's own consumer probes the terminal through native code, and newer JDKs
        // print a warning about that.
        .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
        .build();
  }

  private synchronized void erase() {
    draw(" ".repeat(WIDTH) + "\r");
    erased = true;
  }

  private synchronized void draw(String line) {
    if (!erased) {
      console.err().print("\r" + line);
      console.err().flush();
    }
  }
}
