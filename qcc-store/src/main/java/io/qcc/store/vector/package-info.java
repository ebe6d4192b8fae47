/**
 * Columns of values in primitive arrays, and the tables and sorts on them that all operators share.
 * Start from {@link io.qcc.store.vector.Vector}.
 *
 * <p>Nothing here makes an object for a row. A string stays the object that its page holds, and a
 * long one stays in its overflow page until it is read, so a vector is valid only while its
 * snapshot is open. Whatever grows with the rows is charged to a {@link
 * io.qcc.store.vector.Reservation} first. One thread fills a structure, and any may read it later.
 */
@NullMarked
package io.qcc.store.vector;

import org.jspecify.annotations.NullMarked;
