package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.ReadPlan;
import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes the rows of DESCRIBE, one for each column. A table that release 0.1.0 could have made is
 * described in that release's three columns, which programs rely on. Any other has two more.
 */
final class Description {
  private static final List<String> HEADINGS =
      List.of("name", "type", "key", "default", "constraints");

  private static final int RELEASED_WIDTH = 3;

  private final Schema schema;
  private final RuleBinder binder;

  /** Each constraint is shown beside the first column that it names. */
  private final Map<String, String> constraints = new HashMap<>();

  private Description(Schema schema, BindContext context) {
    this.schema = schema;
    this.binder = new RuleBinder(schema, context.bound(), context.budget());
  }

  static ReadPlan.Describe of(Schema schema, BindContext context) {
    return new Description(schema, context).plan();
  }

  private ReadPlan.Describe plan() {
    int width = isPlain() ? RELEASED_WIDTH : HEADINGS.size();
    schema.constraints().forEach(this::place);
    List<List<@Nullable String>> rows = new ArrayList<>();
    for (Schema.Field column : schema.columns()) {
      String name = column.name();
      @Nullable String[] row = {
        name,
        column.type().toString(),
        schema.key().contains(name) ? "key" : null,
        defaultOf(name),
        constraints.get(name)
      };
      rows.add(Arrays.asList(row).subList(0, width));
    }
    return new ReadPlan.Describe(HEADINGS.subList(0, width), rows);
  }

  private boolean isPlain() {
    return schema.columns().stream().allMatch(column -> defaultOf(column.name()) == null)
        && schema.constraints().stream()
            .allMatch(
                each ->
                    each instanceof Constraint.PrimaryKey || each instanceof Constraint.ForeignKey);
  }

  private @Nullable String defaultOf(String column) {
    return schema
        .identity()
        .filter(when -> schema.key().contains(column))
        .map(when -> "GENERATED " + when.name().replace('_', ' ') + " AS IDENTITY")
        .or(() -> schema.defaultSql(column))
        .orElse(null);
  }

  private void place(Constraint constraint) {
    if (constraint instanceof Constraint.PrimaryKey key) {
      place(constraint, key.columns().get(0), "PRIMARY KEY " + listed(key.columns()));
    } else if (constraint instanceof Constraint.NotNull notNull) {
      place(constraint, notNull.column(), "NOT NULL");
    } else if (constraint instanceof Constraint.Unique unique) {
      place(constraint, unique.columns().get(0), "UNIQUE " + listed(unique.columns()));
    } else if (constraint instanceof Constraint.Check check) {
      List<Expr.ColumnRef> named = binder.condition(check.condition()).columns();
      int first = named.stream().mapToInt(Expr.ColumnRef::column).min().orElse(0);
      place(constraint, schema.columns().get(first).name(), "CHECK (" + check.condition() + ")");
    } else {
      Schema.Reference reference = ((Constraint.ForeignKey) constraint).reference();
      String parent = reference.dimension() + (reference.enforced() ? "" : " NOT ENFORCED");
      place(
          constraint,
          reference.columns().get(0),
          "FOREIGN KEY " + listed(reference.columns()) + " REFERENCES " + parent);
    }
  }

  private void place(Constraint constraint, String column, String sql) {
    constraints.merge(column, constraint.name() + ": " + sql, (old, next) -> old + "; " + next);
  }

  private static String listed(List<String> columns) {
    return "(" + String.join(", ", columns) + ")";
  }
}
