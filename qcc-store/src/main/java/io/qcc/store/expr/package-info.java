/** Expressions. */
@NullMarked
package io.qcc.store.expr;

import org.jspecify.annotations.NullMarked;
