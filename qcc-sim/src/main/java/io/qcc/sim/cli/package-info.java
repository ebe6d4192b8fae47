/**
 * The {@code qcc} command, which parses arguments, calls the libraries and prints the results.
 *
 * <p>Each subcommand is one class, whose fields picocli fills from the arguments. These invariants
 * hold:
 *
 * <ul>
 *   <li>No other package prints or exits. All output goes through {@code Console}, so tests can run
 *       a command in their own JVM.
 *   <li>Results go to standard output, and progress and errors to standard error.
 *   <li>A failure is one line and no stack trace. The exit code is 1, or 2 for wrong usage.
 *   <li>Text from a file or a store reaches a terminal only with its control characters escaped.
 * </ul>
 *
 * <p>For example, {@code qcc load shop.db days.csv} makes {@link io.qcc.sim.cli.Main} call {@code
 * LoadCommand}, which passes a {@code CsvLoad} to the store. If the file's only date is 03/04/2024,
 * the store throws a failure that recommends a date order. {@code Main} has {@code FlagWording}
 * write that as "give --date-order dmy or --date-order mdy", prints it, and exits with 1.
 */
@NullMarked
package io.qcc.sim.cli;

import org.jspecify.annotations.NullMarked;
