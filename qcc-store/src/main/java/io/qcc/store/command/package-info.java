/**
 * What the {@code qcc} command needs of the store beyond its API: the CSV reader by itself, the
 * text of types and values, messages in the command's own words, and a client's session.
 *
 * <p>The package is exported to {@code io.qcc.sim} alone, and may change in any release. Its public
 * signatures show no type of an unexported package.
 *
 * <p>This prints one column of a file, or else a refusal that names the command's flags:
 *
 * <pre>{@code
 * try (CsvCursor rows = CsvCursor.open(file)) {
 *   int payer = rows.column("payer");
 *   while (rows.next()) {
 *     out.println(rows.text(payer));
 *   }
 * } catch (IOException failure) {
 *   err.println(flagWording.messageOf(failure));
 * }
 * }</pre>
 */
@NullMarked
package io.qcc.store.command;

import org.jspecify.annotations.NullMarked;
