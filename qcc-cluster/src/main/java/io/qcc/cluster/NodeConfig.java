package io.qcc.cluster;

import io.qcc.store.Procedures;
import io.qcc.store.Store;

/** What a node was built with. */
record NodeConfig(
    String id,
    NodeFolder folder,
    Store.Builder store,
    boolean socket,
    Procedures procedures,
    long snapshotEntries,
    boolean skipsReadBarrier) {}
