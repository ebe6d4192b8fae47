/** What tables look like. */
@NullMarked
package io.qcc.store.schema;

import org.jspecify.annotations.NullMarked;
