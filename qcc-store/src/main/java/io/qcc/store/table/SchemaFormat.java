package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.List;
import java.util.stream.Stream;

/** Encodes and decodes a table's schema, for a checkpoint of the current format. */
final class SchemaFormat {
  private SchemaFormat() {}

  static void write(Schema schema, Encoder out) {
    out.flag(schema.isFact()).text(schema.name()).number(schema.columns().size());
    for (Schema.Field column : schema.columns()) {
      out.text(column.name()).text(column.type().kind().name()).number(column.type().scale());
    }
    writeNames(schema.key(), out);
    out.number(schema.references().size());
    for (Schema.Reference reference : schema.references()) {
      writeNames(reference.columns(), out.text(reference.dimension()).flag(reference.enforced()));
    }
  }

  static Schema read(Decoder in) {
    Schema schema = in.flag() ? Schema.fact(in.text()) : Schema.dimension(in.text());
    for (int left = in.count(); left > 0; left--) {
      schema = schema.column(in.text(), new Type(Type.Kind.valueOf(in.text()), in.below(100)));
    }
    int keyColumns = in.count();
    if (keyColumns > 0) {
      schema = schema.key(in.text(), readNames(in, keyColumns - 1));
    }
    for (int left = in.count(); left > 0; left--) {
      String dimension = in.text();
      boolean enforced = in.flag();
      int more = in.count() - 1;
      Decoder.require(more >= 0);
      schema =
          enforced
              ? schema.enforcedReference(dimension, in.text(), readNames(in, more))
              : schema.reference(dimension, in.text(), readNames(in, more));
    }
    return schema;
  }

  private static void writeNames(List<String> names, Encoder out) {
    out.number(names.size());
    names.forEach(out::text);
  }

  private static String[] readNames(Decoder in, int count) {
    return Stream.generate(in::text).limit(count).toArray(String[]::new);
  }
}
