/**
 * Parses SQL with JSqlParser, resolves its names and types, and runs it. Start from {@link Sql}.
 */
@NullMarked
package io.qcc.store.sql;

import org.jspecify.annotations.NullMarked;
