package io.qcc.epoch;

import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A hazard pointer: it keeps one object from being reclaimed, for as long as need be, and holds up
 * no grace period. Thread-safe.
 *
 * @param <T> the object's type
 */
public final class Pin<T> implements AutoCloseable {
  private final PinTable pins;
  private final AtomicReference<@Nullable T> object;

  Pin(PinTable pins, T object) {
    this.pins = pins;
    this.object = new AtomicReference<>(object);
  }

  /**
   * {@return the object}
   *
   * @throws IllegalStateException if the pin is closed
   */
  public T get() {
    T pinned = object.get();
    if (pinned == null) {
      throw new IllegalStateException("The pin is closed");
    }
    return pinned;
  }

  /**
   * Lets the object go. If it is retired and the domain has been closed meanwhile, the last pin
   * reclaims it on the calling thread. It may be repeated.
   */
  @Override
  public void close() {
    T pinned = object.getAndSet(null);
    if (pinned != null) {
      pins.unpin(pinned);
    }
  }
}
