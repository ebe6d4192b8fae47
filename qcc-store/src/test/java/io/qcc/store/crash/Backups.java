package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;

/** Opens a backup as its owner would, who may not know whether it was finished. */
final class Backups {
  private Backups() {}

  /** Returns what it holds, or nothing if it is refused. Checking and opening must agree. */
  static <T> Optional<T> read(Path folder, Function<Store, T> reader) {
    Throwable damage = catchThrowable(() -> Store.check(folder));
    try (Store store = Store.builder().openExisting(folder)) {
      assertThat(damage).as("it opens, with the tables %s", store.tables()).isNull();
      return Optional.of(reader.apply(store));
    } catch (IOException refusal) {
      assertThat(damage).as("it passes the check, but %s", refusal).isInstanceOf(IOException.class);
      return Optional.empty();
    }
  }
}
