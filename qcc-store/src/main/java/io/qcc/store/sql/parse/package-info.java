/**
 * Turns the text of a statement into its {@linkplain io.qcc.store.sql.syntax syntax tree}. {@link
 * io.qcc.store.sql.parse.Parser} is the only way to a tree. A client's session also needs {@code
 * ScriptLexer} and {@code TransactionControl}, which look at tokens and build none.
 *
 * <p>{@code Lexer} finds the tokens, and {@code Tokens} is the cursor that the rest reads them
 * from. Each class whose name ends in {@code Parser} reads one part of the grammar by recursive
 * descent, and {@code ExpressionParser} reads operators by precedence climbing. A method's comment
 * gives its production, where [ ] encloses what is optional and { } what may be repeated.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>Every token is understood or refused. None is skipped, and each refusal names its place.
 *   <li>Time is linear in the length of the text. The parser looks ahead, but never backtracks.
 *   <li>Recursion, and the depth of the tree, are bounded: see {@code Depth}.
 *   <li>Few words are reserved. Any other keyword is a name, unless the tokens around it say
 *       otherwise, so new syntax must not take a name away: see {@code Keywords}.
 *   <li>No name is looked up here. What depends on the catalog or on types is left to the binder.
 * </ul>
 *
 * <p>For example, in {@code select a+1 from t}, {@code StatementParser} sees SELECT and calls
 * {@code SelectParser}. That asks {@code ExpressionParser} for an expression, which takes the
 * operand {@code a}, then {@code +}, then an expression of higher precedence, and stops at FROM.
 * Meanwhile {@code Label} has written down {@code a + 1}, which names the result's column.
 */
@NullMarked
package io.qcc.store.sql.parse;

import org.jspecify.annotations.NullMarked;
