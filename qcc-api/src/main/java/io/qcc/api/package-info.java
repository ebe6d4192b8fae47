/**
 * Transactions that name their {@link io.qcc.api.Keys} first, and the {@link io.qcc.api.Scheduler}
 * that runs each of them once nothing that conflicts is ahead.
 */
@NullMarked
package io.qcc.api;

import org.jspecify.annotations.NullMarked;
