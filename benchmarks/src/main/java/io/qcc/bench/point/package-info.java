/**
 * Point SQL: statements on a few rows each, through JDBC's prepared statements, in QCC and its
 * peers. Start from {@link io.qcc.bench.point.PointStatement}, which lists them.
 *
 * <p>A loaded row follows from its id, so each answer of a query is checked at once. Each change
 * says what it adds to a checksum of the tables, in which a row weighs by its id. At the end the
 * database must have that checksum, so a change that is lost, repeated or misplaced is caught.
 */
@NullMarked
package io.qcc.bench.point;

import org.jspecify.annotations.NullMarked;
