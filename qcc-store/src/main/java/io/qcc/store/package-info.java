/**
 * A column store whose writers queue and never conflict. Start from {@link io.qcc.store.Store}.
 *
 * <p>A transaction declares its {@link io.qcc.store.Rows} first, and then runs once, on a private
 * {@link io.qcc.store.Workspace}. Transactions are strictly serializable, and each commits whole or
 * not at all. A query reads a snapshot, and holds no writer up.
 *
 * <pre>{@code
 * try (Store store = Store.open(folder)) {
 *   store.execute("create table if not exists counter (id bigint primary key, n bigint)");
 *   Table counter = store.table("counter");
 *   store.run(Rows.writing(counter, 7), txn -> txn.upsert(counter, 7).add(counter.column("n"), 1));
 *   List<List<Object>> total = store.execute("select sum(n) from counter").toList();
 * }
 * }</pre>
 */
@NullMarked
package io.qcc.store;

import org.jspecify.annotations.NullMarked;
