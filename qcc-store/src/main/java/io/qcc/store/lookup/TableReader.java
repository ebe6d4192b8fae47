package io.qcc.store.lookup;

import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Finds the rows of one table in a query's FROM. Confined to one thread. */
public interface TableReader {
  /** Returns at least the rows of a search, which have at least its columns. */
  Iterator<@Nullable Object[]> find(Search search);
}
