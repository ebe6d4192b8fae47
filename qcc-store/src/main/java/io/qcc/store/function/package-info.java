/**
 * The functions of SQL, by name. Start from {@link io.qcc.store.function.FunctionRegistry}.
 *
 * <p>A function is defined in one place, with its names, its arguments, its type and its meaning.
 * No other code knows of it: the parser takes any name, and the binder asks the registry. Each
 * class whose name ends in {@code Functions} defines one family, in its {@code register} method.
 *
 * <p>For example, this statement in {@code StringFunctions} would add {@code reverse(s)}:
 *
 * <pre>{@code
 * registry
 *     .define("reverse")
 *     .takes(STRING)
 *     .returns(Type.STRING, call -> new StringBuilder(call.string(0)).reverse().toString());
 * }</pre>
 *
 * <p>A function that can be written with others uses {@code means} in place of {@code returns}. A
 * body is not run if an argument is NULL, and must keep to these rules:
 *
 * <ul>
 *   <li>It gives equal results for equal arguments, of the class that {@code Type} names. So an
 *       INTEGER is a {@code long}, and never an {@code int}.
 *   <li>Before it makes a string much longer than its arguments, it calls {@code
 *       Strings.requireLength}.
 *   <li>If its work can grow faster than its arguments, it reports that to {@code call.meter()} as
 *       it goes, so that a time-out can stop it.
 * </ul>
 *
 * <p>A function of numbers or times may add {@code onCells}, with a {@link
 * io.qcc.store.expr.CellFunction} that gives the same without objects. {@code KernelAgreementTest}
 * compares the two, for the functions that {@code RandomExpressions} names.
 */
@NullMarked
package io.qcc.store.function;

import org.jspecify.annotations.NullMarked;
