package io.qcc.store.sql.syntax;

import java.util.List;

/**
 * What can be told of a stored index or view without judging it. An earlier release may have stored
 * a statement that is now refused, and that must still be listed, and go with its table.
 *
 * @param tables the names after its ON, or in any FROM of it. Those of a plain view may include
 *     other views, and the queries of its WITH
 */
public record DefinitionOutline(Statement.ObjectKind kind, List<String> tables) {}
