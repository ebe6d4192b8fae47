package io.qcc.epoch;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * A short list that is read far more often than changed: each change copies it. Thread-safe; see
 * the {@linkplain io.qcc.epoch package} for what all containers promise.
 *
 * @param <T> the values' type
 */
public final class EpochList<T> {
  private final Retirer<T> retirer;

  /**
   * Each value has a box of its own, which is compared by identity. So if two threads remove the
   * same element, exactly one succeeds, even if the list holds an equal value.
   */
  private final List<Box<T>> boxes = new CopyOnWriteArrayList<>();

  /**
   * Makes an empty list.
   *
   * @param domain its readers' domain
   * @param reclaim takes each removed value
   */
  public EpochList(EpochDomain domain, Consumer<? super T> reclaim) {
    this.retirer = new Retirer<>(domain, reclaim);
  }

  /**
   * Visits the values that the list held at one moment, in order.
   *
   * @param protection keeps the values from being reclaimed
   * @param visitor takes each value
   */
  public void forEach(Protection protection, Consumer<? super T> visitor) {
    protection.requireFor(retirer.domain());
    boxes.forEach(box -> visitor.accept(box.value));
  }

  /**
   * Appends a value.
   *
   * @param value the value
   */
  public void add(T value) {
    boxes.add(new Box<>(Objects.requireNonNull(value, "value")));
  }

  /**
   * Removes, one by one, the values that match.
   *
   * @param filter runs under a guard
   * @return whether any was removed
   */
  public boolean removeIf(Predicate<? super T> filter) {
    boolean any = false;
    try (Guard guard = retirer.domain().enter()) {
      for (Box<T> box : boxes) {
        any |= filter.test(box.value) && remove(box);
      }
    }
    return any;
  }

  /** Removes the values one by one. */
  public void clear() {
    removeIf(value -> true);
  }

  /** {@return the number of values} */
  public int size() {
    return boxes.size();
  }

  private boolean remove(Box<T> box) {
    return retirer.retire(() -> boxes.remove(box) ? box.value : null) != null;
  }

  private static final class Box<T> {
    final T value;

    Box(T value) {
      this.value = value;
    }
  }
}
