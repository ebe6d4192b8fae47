/** Reads CSV files as people save them. The command line shares it; it is not an API. */
@NullMarked
package io.qcc.store.csv;

import org.jspecify.annotations.NullMarked;
