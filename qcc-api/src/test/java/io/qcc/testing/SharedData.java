package io.qcc.testing;

import java.nio.file.Path;

/** Real public data, outside the project. Tests that need it are skipped where it is missing. */
public final class SharedData {
  public static final Path ROOT = Path.of(System.getProperty("qcc.data", "../../shared/data"));

  private SharedData() {}
}
