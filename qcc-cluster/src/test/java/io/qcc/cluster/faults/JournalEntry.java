package io.qcc.cluster.faults;

import java.util.List;

/**
 * What the store holds of a call at the end.
 *
 * @param runs how often it was committed
 * @param seen the versions that its first run read
 */
record JournalEntry(long runs, List<Long> seen) {}
