package io.qcc.store.expr;

/** A pattern in the form that is matched, which an {@link Evaluator} keeps from row to row. */
public interface CompiledPattern {
  /** Estimates the most memory that it takes. */
  long heapBytes();
}
