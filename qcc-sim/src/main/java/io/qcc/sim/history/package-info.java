/** Records what transactions saw, and checks it for strict serializability. */
@NullMarked
package io.qcc.sim.history;

import org.jspecify.annotations.NullMarked;
