/** Tables as columns of pages, with their keys, and how they are written in files. */
@NullMarked
package io.qcc.store.table;

import org.jspecify.annotations.NullMarked;
