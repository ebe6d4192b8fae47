/**
 * The service's side of a store's socket, through which the {@code qcc} command attaches.
 *
 * <p>A {@link io.qcc.store.listener.Listener} accepts clients and reads what they send. Each client
 * gets a {@code ClientHandler}, whose thread runs its requests in a {@code Conversation} and writes
 * the replies.
 *
 * <ul>
 *   <li>All that a client can make the service keep, or wait for, is bounded by the {@code Quotas}.
 *   <li>A client cannot name a file. A backup is sent to the client, which writes it.
 *   <li>No channel blocks, and no thread is ever interrupted.
 * </ul>
 *
 * <pre>{@code
 * try (Listener listener = new Listener()) {
 *   listener.start(folder, service);
 *   serveCustomers();
 * }
 * }</pre>
 */
@NullMarked
package io.qcc.store.listener;

import org.jspecify.annotations.NullMarked;
