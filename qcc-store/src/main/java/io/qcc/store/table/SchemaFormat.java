package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Identity;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** Encodes and decodes a table's schema, for a checkpoint of the current format. */
final class SchemaFormat {
  // These stand for the kinds of constraint, and never change.
  private static final int PRIMARY_KEY = 0;
  private static final int NOT_NULL = 1;
  private static final int UNIQUE = 2;
  private static final int CHECK = 3;
  private static final int FOREIGN_KEY = 4;

  private SchemaFormat() {}

  static void write(Layout layout, Encoder out) {
    Schema schema = layout.schema;
    out.flag(schema.isFact()).text(schema.name()).number(schema.columns().size());
    for (int number = 0; number < layout.types.length; number++) {
      Schema.Field column = schema.columns().get(number);
      out.text(column.name()).text(column.type().kind().name()).number(column.type().scale());
      out.flag(layout.isUnsettled(number)).text(schema.defaultSql(column.name()).orElse(null));
    }
    out.number(schema.constraints().size());
    schema.constraints().forEach(constraint -> write(constraint, out.text(constraint.name())));
    out.text(schema.identity().map(Identity::name).orElse(null));
  }

  static Layout read(Decoder in) {
    Schema schema = in.flag() ? Schema.fact(in.text()) : Schema.dimension(in.text());
    BitSet unsettled = new BitSet();
    for (int number = 0, count = in.count(); number < count; number++) {
      String name = in.text();
      schema = schema.column(name, new Type(Type.Kind.valueOf(in.text()), in.below(100)));
      unsettled.set(number, in.flag());
      String defaultSql = in.textOrNull();
      schema = defaultSql == null ? schema : schema.withDefaultSql(name, defaultSql);
    }
    for (int left = in.count(); left > 0; left--) {
      schema = schema.with(readConstraint(in.text(), in));
    }
    String identity = in.textOrNull();
    if (identity != null) {
      Decoder.require(!schema.key().isEmpty());
      schema = schema.identity(schema.key().get(0), Identity.valueOf(identity));
    }
    return new Layout(schema, unsettled);
  }

  private static void write(Constraint constraint, Encoder out) {
    if (constraint instanceof Constraint.PrimaryKey key) {
      writeNames(key.columns(), out.number(PRIMARY_KEY));
    } else if (constraint instanceof Constraint.NotNull notNull) {
      out.number(NOT_NULL).text(notNull.column());
    } else if (constraint instanceof Constraint.Unique unique) {
      writeNames(unique.columns(), out.number(UNIQUE));
    } else if (constraint instanceof Constraint.Check check) {
      out.number(CHECK).text(check.condition());
    } else {
      Schema.Reference reference = ((Constraint.ForeignKey) constraint).reference();
      writeNames(reference.columns(), out.number(FOREIGN_KEY).text(reference.dimension()));
      out.flag(reference.enforced());
    }
  }

  private static Constraint readConstraint(String name, Decoder in) {
    return switch (in.below(Integer.MAX_VALUE)) {
      case PRIMARY_KEY -> new Constraint.PrimaryKey(name, readNames(in));
      case NOT_NULL -> new Constraint.NotNull(name, in.text());
      case UNIQUE -> new Constraint.Unique(name, readNames(in));
      case CHECK -> new Constraint.Check(name, in.text());
      case FOREIGN_KEY ->
          new Constraint.ForeignKey(
              name, new Schema.Reference(in.text(), readNames(in), in.flag()));
      default -> throw new IllegalArgumentException("There is no such kind of constraint");
    };
  }

  private static void writeNames(List<String> names, Encoder out) {
    out.number(names.size());
    names.forEach(out::text);
  }

  private static List<String> readNames(Decoder in) {
    return Stream.generate(in::text).limit(in.count()).toList();
  }
}
