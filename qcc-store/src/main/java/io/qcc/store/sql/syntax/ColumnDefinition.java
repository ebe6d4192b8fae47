package io.qcc.store.sql.syntax;

import io.qcc.store.schema.Identity;
import io.qcc.store.schema.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column as CREATE TABLE or ALTER TABLE defines it.
 *
 * @param defaultSql the text after DEFAULT
 * @param constraints those that were written on it, in the form that they have on a table
 */
public record ColumnDefinition(
    Schema.Field field,
    @Nullable String defaultSql,
    @Nullable Identity identity,
    List<ConstraintDefinition> constraints) {}
