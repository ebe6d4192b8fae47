/**
 * Waiting for work that another thread does, such as a flush of the write-ahead log. {@link
 * io.qcc.store.sync.Latch} says why the JDK's classes would not do. {@link
 * io.qcc.store.sync.CommitLatches} are the short locks at which overlapping commits take turns.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>A latch is opened once, and every waiter sees the same outcome.
 *   <li>A waiting thread runs no other task, and keeps an interrupt for later.
 *   <li>Opening and waiting work on a full heap, and no waiter depends on another to wake it.
 * </ul>
 *
 * <p>For example, this waits for another thread's write:
 *
 * <pre>{@code
 * Latch written = new Latch();
 * new Thread(() -> written.open(tryToWrite())).start();
 * boolean succeeded = written.await();
 * }</pre>
 */
@NullMarked
package io.qcc.store.sync;

import org.jspecify.annotations.NullMarked;
