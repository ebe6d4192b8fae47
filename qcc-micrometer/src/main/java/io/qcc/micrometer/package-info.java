/**
 * Binds the figures of a scheduler or a store to a Micrometer registry.
 *
 * <pre>{@code
 * QccMetrics.of(store, "wallet").bindTo(registry);
 * }</pre>
 *
 * <p>Each meter reads {@code stats()} when the registry asks for its value. So binding starts no
 * thread, and costs transactions nothing.
 */
@NullMarked
package io.qcc.micrometer;

import org.jspecify.annotations.NullMarked;
