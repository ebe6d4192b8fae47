/** Values, and their encoding as cells. */
@NullMarked
package io.qcc.store.value;

import org.jspecify.annotations.NullMarked;
