package io.qcc.store.sql.syntax;

import java.util.List;

/**
 * The columns that a caller wants of each changed row, as if the statement had them after
 * RETURNING. With neither names nor numbers, they are those of the table's key.
 *
 * @param numbers they count from 1
 */
public record WantedKeys(List<String> names, List<Integer> numbers) {}
