package io.qcc.store.query;

import io.qcc.store.core.Cut;

/** What a query runs on, and within. */
public record Context(Cut cut, Limits limits, Indexes indexes, Views views) {}
