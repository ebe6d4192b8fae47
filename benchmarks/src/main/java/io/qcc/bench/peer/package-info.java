/** What QCC is compared with, each written as its best users would write it. */
@NullMarked
package io.qcc.bench.peer;

import org.jspecify.annotations.NullMarked;
