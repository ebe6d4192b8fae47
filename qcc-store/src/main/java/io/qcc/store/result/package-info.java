/**
 * Reads the rows of a result by the names of its columns, and as records.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>A name that fits no column, or several, is refused. Nothing goes by position.
 *   <li>A conversion is exact or refused, and each refusal names its column.
 * </ul>
 *
 * <p>For example, with the columns {@code user_id} and {@code email}:
 *
 * <pre>{@code
 * record User(int userId, String email) {}
 * User user = new RecordMapper<>(User.class, columns).map(List.of(7L, "ann@example.org"));
 * }</pre>
 */
@NullMarked
package io.qcc.store.result;

import org.jspecify.annotations.NullMarked;
