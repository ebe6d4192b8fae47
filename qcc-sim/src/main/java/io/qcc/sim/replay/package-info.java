/** Runs a user's trace through the ordered executor and through a serial loop, and compares. */
@NullMarked
package io.qcc.sim.replay;

import org.jspecify.annotations.NullMarked;
