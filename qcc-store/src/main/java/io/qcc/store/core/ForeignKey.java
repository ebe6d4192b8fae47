package io.qcc.store.core;

/**
 * An enforced reference: unless one of the child's columns is NULL, together they hold the key of a
 * row of the parent.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record ForeignKey(String name, TableHandle child, int[] columns, TableHandle parent) {}
