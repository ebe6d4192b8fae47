/**
 * What a set of keys holds, as the engine reads it. It is exported to the engine alone.
 *
 * <p>{@link io.qcc.api.keys.DeclaredKeys} is the mutable set, and {@link
 * io.qcc.api.keys.KeyDetails} the immutable part of it that other transactions look at. These
 * invariants hold:
 *
 * <ul>
 *   <li>{@link io.qcc.api.keys.Mode} alone says which uses of a key conflict, and that relation is
 *       symmetric.
 *   <li>Two single keys are compared by their ids. A range is compared by space and by key, so it
 *       meets nothing outside its own space.
 * </ul>
 *
 * <p>For example, one set reads the rooms 10 to 19, and another accumulates room 12. The first has
 * a {@link io.qcc.api.keys.Region} that observes 10 to 19, and the second one that changes 12. One
 * changes what the other observes, so they conflict at room 12.
 */
@NullMarked
package io.qcc.api.keys;

import org.jspecify.annotations.NullMarked;
