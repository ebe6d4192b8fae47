/**
 * Helpers with which the engine and the store outlast a full stack or heap. The package is exported
 * only to the store, and is not API.
 *
 * <p>Any call can throw {@link StackOverflowError}, and any allocation {@link OutOfMemoryError}. A
 * step that other threads depend on must not be left half done by either, so it follows one of two
 * rules:
 *
 * <ul>
 *   <li>If it cannot be repeated, it first calls {@link io.qcc.engine.jvm.Headroom#require}, so
 *       that the stack overflows before anything has changed.
 *   <li>If it can be repeated, it tries until it gets memory, and calls {@link
 *       io.qcc.engine.jvm.FullHeap#pause} in between. {@link io.qcc.engine.jvm.FullHeap#prepare}
 *       must have been called while there was memory.
 * </ul>
 *
 * <p>For example, waking a blocked task takes it from its waiter, and then adds it to the queue of
 * ready tasks. An overflow between the two would lose the task for good. So the waker begins with
 * {@code Headroom.require(Headroom.STEP_KILOBYTES)}. If that throws, the task is still in its
 * waiter, and another thread can wake it.
 */
@NullMarked
package io.qcc.engine.jvm;

import org.jspecify.annotations.NullMarked;
