package io.qcc.store.lookup;

/** What a statement is going to do with the rows that it finds in a table. */
public enum Intent {
  READ,
  WRITE,
  /** It finds rows by their keys alone, and adds amounts that do not depend on them. */
  ADD
}
