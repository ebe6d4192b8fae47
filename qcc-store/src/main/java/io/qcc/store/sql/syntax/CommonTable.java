package io.qcc.store.sql.syntax;

import java.util.List;

/** One query of a WITH. The names, if any, take the place of those of its first columns. */
public record CommonTable(String name, List<String> columns, Select query) {}
