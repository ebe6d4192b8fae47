/**
 * A JDBC 4.3 driver, on the exported API of the store alone. {@link io.qcc.jdbc.QccDriver} has the
 * URLs, and {@link io.qcc.jdbc.QccDataSource} can also wrap a store that is open already.
 *
 * <pre>{@code
 * try (Connection connection = DriverManager.getConnection("jdbc:qcc:data/shop")) {
 *   ...
 * }
 * }</pre>
 *
 * <p>A statement in auto-commit mode never fails from a conflict. After {@code
 * setAutoCommit(false)}, a connection runs an {@link io.qcc.store.SqlTransaction}, which can fail
 * with SQLSTATE 40001.
 *
 * <p>One thread at a time may use a connection, with its statements and results. Any thread may
 * call {@code cancel}, {@code close} and {@code abort}.
 */
@NullMarked
package io.qcc.jdbc;

import org.jspecify.annotations.NullMarked;
