package io.qcc.store.schema;

/**
 * When the store generates a table's key. A generated key is one above the greatest that the table
 * has ever held, so the first is 1, and none comes back after its row is deleted.
 *
 * @see Schema#identity(String, Identity)
 */
public enum Identity {
  /** For every new row. Only a load may bring keys of its own. */
  ALWAYS,
  /** For a new row that is given no key. */
  BY_DEFAULT
}
