/** The {@code qcc} command: the only code that prints or exits. */
@NullMarked
package io.qcc.sim.cli;

import org.jspecify.annotations.NullMarked;
