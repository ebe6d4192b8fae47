/**
 * What both ends of a store's socket share: its file, and the messages that go through it. {@link
 * io.qcc.store.wire.Frame} describes the protocol.
 *
 * <ul>
 *   <li>Only the user that the service runs as can connect. {@code SocketFile} has the argument.
 *   <li>Nothing here waits for the other end, and so an interrupt closes no channel.
 *   <li>What arrives is not trusted: its length is bounded, and it never names a class.
 * </ul>
 *
 * <pre>{@code
 * writer.add(Frame.of(Frame.Kind.STATISTICS));
 * writer.writeSome();
 * Frame reply = reader.poll(); // This is null until the whole frame has arrived.
 * }</pre>
 */
@NullMarked
package io.qcc.store.wire;

import org.jspecify.annotations.NullMarked;
