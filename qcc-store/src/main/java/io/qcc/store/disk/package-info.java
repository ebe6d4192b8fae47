/** Files: their headers, the log and the page file. Nothing here knows what the bytes mean. */
@NullMarked
package io.qcc.store.disk;

import org.jspecify.annotations.NullMarked;
