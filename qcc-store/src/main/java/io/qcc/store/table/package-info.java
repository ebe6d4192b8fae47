/**
 * Tables as columns of pages, with their keys, row ids and indexes, and their encoding in
 * checkpoints and redo records. Start from {@link io.qcc.store.table.TableState}, which is either a
 * {@link io.qcc.store.table.LiveTable} that commits write, or an immutable {@link
 * io.qcc.store.table.TableVersion} that a snapshot reads. {@link io.qcc.store.table.RedoRecords}
 * says how to add a kind of log record.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>A row keeps its row id for life, and a free row id holds NULL in every column.
 *   <li>A row with a key is either <i>dense</i>, which means that its row id is its key less the
 *       table's first key, or it is in the key index.
 *   <li>Every row id in the <i>dense prefix</i> holds a dense row, so a look-up there reads no
 *       page.
 *   <li>An <i>order</i> is a list of columns by which a B+tree sorts the rows. The key, each UNIQUE
 *       constraint and each index has one. The key's tree leaves out the dense rows.
 *   <li>Each change keeps the key index and the orders current. Only a table that nobody else sees
 *       may let them fall behind, and it must catch up before it is frozen or published.
 *   <li>Locks are taken in this sequence: the latches of a table's orders, as {@code Orders} lists
 *       them, and then those of the pages. The lock on the key index is never held with a latch.
 *   <li>A live table is written inside a guard for writing, and frozen only between commits.
 *   <li>The callers keep the writers of one row apart, and check that keys are unique.
 * </ul>
 *
 * <p>For example, take an empty table with an integer key:
 *
 * <pre>
 * change        row id   dense prefix   found by
 * insert 100    0        1              100 - 100, since the first key is now 100
 * insert 101    1        2              101 - 100
 * insert 500    2        2              the key index
 * insert 103    3        2              103 - 100, and a check of the key at that row id
 * delete 100    0        0              nothing; from now on 101 needs that check too
 * </pre>
 */
@NullMarked
package io.qcc.store.table;

import org.jspecify.annotations.NullMarked;
