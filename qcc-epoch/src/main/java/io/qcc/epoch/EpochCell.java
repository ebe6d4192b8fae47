package io.qcc.epoch;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One value or none, read without a lock. Thread-safe; see the {@linkplain io.qcc.epoch package}
 * for what all containers promise.
 *
 * @param <T> the value's type
 */
public final class EpochCell<T> {
  private final EpochDomain domain;
  private final Retirer<T> retirer;
  private final AtomicReference<@Nullable T> value = new AtomicReference<>();

  /**
   * Makes an empty cell.
   *
   * @param domain its readers' domain
   * @param reclaim takes each replaced value
   */
  public EpochCell(EpochDomain domain, Consumer<? super T> reclaim) {
    this.domain = domain;
    this.retirer = new Retirer<>(domain, reclaim);
  }

  /**
   * {@return the value, or null}
   *
   * @param protection keeps the value from being reclaimed
   */
  public @Nullable T get(Protection protection) {
    protection.requireFor(domain);
    return value.get();
  }

  /**
   * Replaces the value.
   *
   * @param next the new value, or null for none
   */
  public void set(@Nullable T next) {
    retirer.retire(() -> Retirer.unlessSame(value.getAndSet(next), next));
  }

  /**
   * Replaces the value if it is still the very one expected.
   *
   * @param protection under which {@code expected} was read, so that it cannot have been reused
   * @param expected the value, or null for none
   * @param next the new value, or null for none
   * @return whether it was replaced
   */
  public boolean compareAndSet(Protection protection, @Nullable T expected, @Nullable T next) {
    protection.requireFor(domain);
    if (Retirer.unlessSame(expected, next) == null) {
      return value.compareAndSet(expected, next);
    }
    return retirer.retire(() -> value.compareAndSet(expected, next) ? expected : null) != null;
  }
}
