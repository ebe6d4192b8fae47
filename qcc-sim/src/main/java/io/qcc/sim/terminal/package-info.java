/**
 * The line editor of {@code qcc shell}, with its history and its completion. It is the only package
 * that uses JLine, and none of it is loaded unless a person types at a terminal.
 */
@NullMarked
package io.qcc.sim.terminal;

import org.jspecify.annotations.NullMarked;
