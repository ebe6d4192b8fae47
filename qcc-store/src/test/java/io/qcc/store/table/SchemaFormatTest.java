package io.qcc.store.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.schema.Identity;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SchemaFormatTest {
  private static final Schema SCHEMA =
      Schema.dimension("t")
          .column("id", Type.INTEGER)
          .column("a", Type.STRING)
          .column("b", Type.STRING)
          .unique("b", "a")
          .identity("id", Identity.ALWAYS)
          .enforcedReference("t", "id")
          .check("short", "length(a) < 9")
          .notNull("b")
          .withDefault("b", "");

  private static final Layout MARKED = new Layout(SCHEMA, BitSet.valueOf(new long[] {0b110}));

  @Test
  void aLayoutIsReadBackWithItsMarks() throws IOException {
    Encoder out = new Encoder();
    SchemaFormat.write(MARKED, out);
    Layout read =
        Decoder.read(Arrays.copyOf(out.array(), out.size()), SchemaFormat::read, IOException::new);

    assertThat(read.schema).isEqualTo(SCHEMA);
    assertThat(read.schema.constraints()).isEqualTo(SCHEMA.constraints());
    assertThat(unsettledIn(read)).containsExactly(1, 2);
  }

  @Test
  void aMarkFollowsItsColumnUntilTheTypeChanges() {
    Schema next =
        Schema.fact("u").column("c", Type.STRING).column("a", Type.DATE).column("d", Type.STRING);

    assertThat(unsettledIn(MARKED.migratedTo(next, new int[] {2, 1, ColumnIds.ABSENT})))
        .containsExactly(0);
  }

  private static IntStream unsettledIn(Layout layout) {
    return IntStream.range(0, layout.types.length).filter(layout::isUnsettled);
  }
}
