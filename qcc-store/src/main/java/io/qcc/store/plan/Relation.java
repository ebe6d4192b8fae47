package io.qcc.store.plan;

import io.qcc.store.schema.Schema;

/** Something that a query can have in its FROM. */
public sealed interface Relation {
  Schema schema();

  /** A stored table, which is found in a snapshot by its schema's name. */
  record Table(Schema schema) implements Relation {}

  /** A materialized view that is asked for by its name. */
  record View(Schema schema, QueryPlan query) implements Relation {}
}
