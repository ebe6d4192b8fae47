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
 * <p>The body is not run if an argument is NULL, and must give equal results for equal arguments. A
 * function that can be written with others uses {@code means} in place of {@code returns}.
 */
@NullMarked
package io.qcc.store.function;

import org.jspecify.annotations.NullMarked;
