/**
 * The command {@code bin/bench}, which chooses comparisons, runs them, and reports. Each suite
 * lists the comparisons for one part of QCC, with their peers and targets.
 *
 * <p>Comparisons run one at a time. A target is relative to a peer that is measured in the same
 * run, and is never an absolute speed. The results are saved after each comparison, so a run that
 * is cut short keeps what it has measured.
 *
 * <p>For example, {@code bin/bench epoch-guard} picks the comparison of that id from {@code
 * EpochSuite}. It measures a guard beside two of the JDK's locks, with a target of five times the
 * throughput of {@code ReentrantReadWriteLock}. It prints a table, and writes {@code results.json}
 * and {@code results.md} to {@code target/bench}.
 */
@NullMarked
package io.qcc.bench;

import org.jspecify.annotations.NullMarked;
