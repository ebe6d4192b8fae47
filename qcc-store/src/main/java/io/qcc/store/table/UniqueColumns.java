package io.qcc.store.table;

/** A UNIQUE constraint, with its columns' numbers in one {@link Layout}. Nobody writes to those. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record UniqueColumns(String name, int[] columns) {}
