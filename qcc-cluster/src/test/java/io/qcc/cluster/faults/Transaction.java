package io.qcc.cluster.faults;

import java.util.List;

/**
 * Reads some registers, and adds one to the versions of the first few.
 *
 * @param id unique in a history
 * @param keys distinct registers
 * @param writes how many of those it changes. With none it is a query, and is not in the journal
 */
record Transaction(long id, List<Long> keys, int writes) {
  boolean isQuery() {
    return writes == 0;
  }

  @Override
  public String toString() {
    return isQuery()
        ? "query #" + id + " of " + keys
        : "call #" + id + " on " + keys + ", writing " + keys.subList(0, writes);
  }
}
