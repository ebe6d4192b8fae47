/**
 * QCC's syntax tree: what a statement says, before any name is looked up.
 *
 * <p>The nodes are immutable, so threads share them. The tree has a node for all that QCC supports
 * and for nothing else, so the binder cannot overlook a clause. Names are without their quotes, and
 * in the letter case in which they were written. Parentheses leave no node, and spellings that mean
 * the same give the same node. An offset counts characters from the start of the statement.
 *
 * <p>For example, {@code where not (a != ?)} is
 *
 * <pre>{@code
 * Unary(NOT, Binary(NOT_EQUAL, ColumnName(null, "a"), Parameter(1)))
 * }</pre>
 */
@NullMarked
package io.qcc.store.sql.syntax;

import org.jspecify.annotations.NullMarked;
