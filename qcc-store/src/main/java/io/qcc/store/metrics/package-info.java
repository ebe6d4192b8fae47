/**
 * What a store measures of itself: counters, stopwatches, and the Flight Recorder's events. Each
 * part of the store owns the instruments for its own work.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>Reading an instrument takes no lock, so it works while the store is stuck.
 *   <li>Counting and timing allocate nothing, so they work on a full heap.
 *   <li>No class of {@code jdk.jfr} but its entry is loaded until the Flight Recorder has started,
 *       and an event that cannot be recorded never fails the work that it describes.
 * </ul>
 *
 * <p>For example, this times a checkpoint, and shows it in a recording:
 *
 * <pre>{@code
 * checkpoints.begin();
 * try (Trace trace = Traces.ofCheckpoint(logBytes)) {
 *   write();
 * } finally {
 *   checkpoints.end();
 * }
 * }</pre>
 */
@NullMarked
package io.qcc.store.metrics;

import org.jspecify.annotations.NullMarked;
