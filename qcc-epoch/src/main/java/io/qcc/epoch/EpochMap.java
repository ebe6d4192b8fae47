package io.qcc.epoch;

import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hash map whose values are read without a lock. Thread-safe; see the {@linkplain io.qcc.epoch
 * package} for what all containers promise.
 *
 * @param <K> the keys' type
 * @param <V> the values' type
 */
public final class EpochMap<K, V> {
  private final Retirer<V> retirer;
  private final ConcurrentMap<K, V> values = new ConcurrentHashMap<>();

  /**
   * Makes an empty map.
   *
   * @param domain its readers' domain
   * @param reclaim takes each removed or replaced value
   */
  public EpochMap(EpochDomain domain, Consumer<? super V> reclaim) {
    this.retirer = new Retirer<>(domain, reclaim);
  }

  /**
   * {@return a key's value, or null}
   *
   * @param protection keeps the value from being reclaimed
   * @param key the key
   */
  public @Nullable V get(Protection protection, K key) {
    protection.requireFor(retirer.domain());
    return values.get(key);
  }

  /**
   * Visits the entries. Changes made meanwhile may or may not be seen.
   *
   * @param protection keeps the values from being reclaimed
   * @param visitor takes each key and value
   */
  public void forEach(Protection protection, BiConsumer<? super K, ? super V> visitor) {
    protection.requireFor(retirer.domain());
    values.forEach(visitor);
  }

  /**
   * Adds or replaces a value.
   *
   * @param key the key
   * @param value the value
   */
  public void put(K key, V value) {
    retirer.retire(() -> Retirer.unlessSame(values.put(key, value), value));
  }

  /**
   * Adds a value unless the key has one.
   *
   * @param key the key
   * @param value the value, which stays the caller's if it is not added
   * @return whether it was added
   */
  public boolean putIfAbsent(K key, V value) {
    return values.putIfAbsent(key, value) == null;
  }

  /**
   * Removes a key.
   *
   * @param key the key
   * @return whether it had a value
   */
  public boolean remove(K key) {
    return retirer.retire(() -> values.remove(key)) != null;
  }

  /**
   * Replaces a value if it is still the one that was read: the update of read-copy-update.
   *
   * @param protection under which the expected value was read, so that it was not reused since
   * @param key the key
   * @param expected the very object that was read
   * @param value its successor, which stays the caller's if it is not put in
   * @return whether it was put in
   */
  public boolean compareAndSet(Protection protection, K key, V expected, V value) {
    protection.requireFor(retirer.domain());
    Objects.requireNonNull(value, "value");
    boolean[] replaced = {false};
    retirer.retire(
        () -> {
          values.computeIfPresent(
              key,
              (same, old) -> {
                replaced[0] = old == expected;
                return replaced[0] ? value : old;
              });
          return replaced[0] ? Retirer.unlessSame(expected, value) : null;
        });
    return replaced[0];
  }

  /** Removes the keys one by one. */
  public void clear() {
    values.keySet().forEach(this::remove);
  }

  /** {@return the number of keys} */
  public int size() {
    return values.size();
  }
}
