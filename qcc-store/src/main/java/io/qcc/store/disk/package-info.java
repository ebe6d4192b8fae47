/**
 * The store's files: their headers, the write-ahead log and the page file. This package makes bytes
 * durable and detects damage, but does not know what the bytes mean. Start from {@link
 * io.qcc.store.disk.WriteAheadLog} and {@link io.qcc.store.disk.PageFile}; {@code docs/format.md}
 * describes the format.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>Files are read and written through a {@link io.qcc.store.disk.Disk}, so that tests can
 *       simulate crashes.
 *   <li>A new file appears with its whole content, or not at all.
 *   <li>A frame of the log is begun only after the one before it is durable, so only the last can
 *       be torn.
 *   <li>A page that the durable checkpoint names is never overwritten, even once it has been moved.
 *   <li>After a failed write or flush, the log writes nothing more, and {@link
 *       io.qcc.store.disk.Health} refuses every commit.
 * </ul>
 *
 * <p>For example, this logs some bytes and waits until they are durable:
 *
 * <pre>{@code
 * log.append(new Encoder().number(42).text("example"));
 * Latch flushed = log.latest(); // Other commits may share this flush.
 * if (!log.await(flushed)) {
 *   throw health.refusal();
 * }
 * }</pre>
 */
@NullMarked
package io.qcc.store.disk;

import org.jspecify.annotations.NullMarked;
