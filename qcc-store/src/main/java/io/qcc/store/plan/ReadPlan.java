package io.qcc.store.plan;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A statement that changes nothing, and so runs on a snapshot. */
public sealed interface ReadPlan extends StatementPlan
    permits QueryPlan,
        ReadPlan.Explain,
        ReadPlan.ExplainChange,
        ReadPlan.ShowTables,
        ReadPlan.Describe {

  <R> R accept(Visitor<R> visitor);

  @Override
  default Set<String> writes() {
    return Set.of();
  }

  private static List<Schema.Field> strings(String... names) {
    return Stream.of(names).map(name -> new Schema.Field(name, Type.STRING)).toList();
  }

  /** Has a method for each kind of plan, so that none can be forgotten. */
  interface Visitor<R> {
    R visit(QueryPlan plan);

    R visit(Explain plan);

    R visit(ExplainChange plan);

    R visit(ShowTables plan);

    R visit(Describe plan);
  }

  /** With ANALYZE the query is run, and the rows and times of its operators are shown. */
  record Explain(QueryPlan query, boolean analyze) implements ReadPlan {
    @Override
    public List<Schema.Field> columns() {
      return strings("plan");
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** It needs no snapshot, but a rehearsal of the change. */
  record ExplainChange(WritePlan.RowChange change) implements ReadPlan {
    @Override
    public List<Schema.Field> columns() {
      return strings("plan");
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record ShowTables() implements ReadPlan {
    @Override
    public List<Schema.Field> columns() {
      return strings("name", "kind");
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** Its rows follow from the catalog alone, so they are made when it is bound. */
  record Describe(List<String> headings, List<List<@Nullable String>> rows) implements ReadPlan {
    @Override
    public List<Schema.Field> columns() {
      return strings(headings.toArray(String[]::new));
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }
}
