package io.qcc.store.failure;

import java.util.List;
import java.util.Optional;

/**
 * What an exception of the store says of its cause, whether the call came through SQL or Java. Only
 * QCC implements this, and later releases may add methods.
 */
public interface SqlFailure {
  /** {@return the five characters of the SQLSTATE, which are PostgreSQL's for the same failure} */
  String sqlState();

  /** {@return the name of the table concerned, if there is one} */
  default Optional<String> table() {
    return Optional.empty();
  }

  /** {@return the name of the constraint that would be broken, if there is one} */
  default Optional<String> constraint() {
    return Optional.empty();
  }

  /** {@return the values of the key concerned, in the order of its columns, or none} */
  default List<Object> key() {
    return List.of();
  }
}
