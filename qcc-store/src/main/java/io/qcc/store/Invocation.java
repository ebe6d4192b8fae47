package io.qcc.store;

import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Procedure} is given for one call. It is the same on every replica. Not thread-safe.
 */
public final class Invocation {
  private final Store store;
  private final List<@Nullable Object> arguments;
  private final LocalDateTime time;
  private final long seed;
  private @Nullable Random random;

  Invocation(Store store, List<@Nullable Object> arguments, LocalDateTime time, long seed) {
    this.store = store;
    this.arguments = arguments;
    this.time = time;
    this.seed = seed;
  }

  /** {@return the arguments} A whole number is a {@link Long}, whatever it was sent as. */
  public List<@Nullable Object> arguments() {
    return arguments;
  }

  /**
   * {@return an argument that is not null}
   *
   * @param <T> its class
   * @param index from 0
   * @param type its class
   * @throws IllegalArgumentException if there is no such argument, or it is of another class
   */
  public <T> T get(int index, Class<T> type) {
    Object value = index >= 0 && index < arguments.size() ? arguments.get(index) : null;
    if (!type.isInstance(value)) {
      throw Refusal.TYPE_MISMATCH.of(
          "Argument "
              + index
              + " of the call must be a "
              + type.getSimpleName()
              + ", and is "
              + (value == null ? "missing or null" : Cells.shown(value)));
    }
    return Objects.requireNonNull(type.cast(value));
  }

  /**
   * {@return an argument that is a whole number}
   *
   * @param index from 0
   */
  public long getLong(int index) {
    return get(index, Long.class);
  }

  /**
   * {@return a table, as it is at this point of the log}
   *
   * @param name its name
   */
  public Table table(String name) {
    return store.table(name);
  }

  /** {@return the log's time, which never falls} SQL's {@code now()} and defaults give the same. */
  public Instant time() {
    return time.toInstant(ZoneOffset.UTC);
  }

  /** {@return this call's random numbers} They follow from the entry, so they keep no secret. */
  public RandomGenerator random() {
    // The specification of this class fixes its algorithm, so replicas may run different JDKs.
    random = random != null ? random : new Random(seed);
    return random;
  }
}
