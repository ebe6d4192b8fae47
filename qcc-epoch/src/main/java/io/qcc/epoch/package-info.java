/**
 * Read-copy-update for the JVM: readers take no lock, and writers learn when what they have removed
 * may be reused or closed. Start from {@link io.qcc.epoch.EpochDomain}.
 */
@NullMarked
package io.qcc.epoch;

import org.jspecify.annotations.NullMarked;
