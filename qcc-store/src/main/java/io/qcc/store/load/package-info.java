/** Loads a CSV file into a table: finds what its columns hold, and reads their values. */
@NullMarked
package io.qcc.store.load;

import org.jspecify.annotations.NullMarked;
