/** The scheduler's implementation. {@link io.qcc.engine.Qcc} makes one. */
@NullMarked
package io.qcc.engine;

// To read the engine, begin with Protocol, which holds the rules, and Claim, the state that they
// act on. Protocol never blocks: Wait is the policy for waiting, and AdmissionControl for crowding.
// The
// ordered executor begins at OrderedThreadPool.

import org.jspecify.annotations.NullMarked;
