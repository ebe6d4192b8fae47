/**
 * How {@code qcc query}, {@code qcc shell} and {@code qcc backup} reach a store, and how they read
 * a script.
 *
 * <p>A {@link io.qcc.sim.client.Client} is for a folder or for a cluster. The one for a folder
 * chooses between attaching to a running store, sharing a closed one with other readers, and
 * opening it for itself. A {@link io.qcc.sim.client.Script} cuts a stream into statements.
 */
@NullMarked
package io.qcc.sim.client;

import org.jspecify.annotations.NullMarked;
