package io.qcc.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Extent;
import io.qcc.store.disk.Format;
import io.qcc.store.disk.Header;
import io.qcc.store.disk.Health;
import io.qcc.store.page.Pager;
import io.qcc.store.table.CheckpointFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Changes the files of a closed store and mends their checksums, to get past them. */
record PatchedStore(SimulatedDisk disk) {
  private static final String CHECKPOINT = "qcc.checkpoint";
  private static final int CONTENTS = Header.BYTES + Integer.BYTES + Long.BYTES;

  byte[] checkpoint() {
    return Arrays.copyOfRange(disk.get(CHECKPOINT), CONTENTS, disk.get(CHECKPOINT).length);
  }

  void setCheckpoint(byte[] contents) {
    ByteBuffer file =
        ByteBuffer.allocate(CONTENTS + contents.length)
            .order(ByteOrder.LITTLE_ENDIAN)
            .put(disk.get(CHECKPOINT), 0, CONTENTS)
            .put(contents);
    int checked = Header.BYTES + Integer.BYTES;
    file.putInt(Header.BYTES, Encoder.checksum(file.array(), checked, file.capacity()));
    disk.put(CHECKPOINT, file.array());
  }

  /** Returns the pages that the checkpoint names, in its order. */
  List<Extent> pages() throws IOException {
    List<Extent> pages = new ArrayList<>();
    Pager pager = new Pager(null, Long.MAX_VALUE, new Health());
    Decoder.read(
        checkpoint(),
        in -> CheckpointFormat.read(Format.CURRENT, in, pager, pages::add),
        IOException::new);
    return pages;
  }

  /** Flips bits in one byte of a page. A negative index counts from its end. */
  void flip(Extent page, int index, int bits) {
    byte[] file = disk.get("qcc.pages");
    int start = (int) page.offset();
    String before = entryOf(page, file);
    file[start + Math.floorMod(index, page.length())] ^= (byte) bits;
    setCheckpoint(
        new String(checkpoint(), ISO_8859_1)
            .replace(before, entryOf(page, file))
            .getBytes(ISO_8859_1));
  }

  private static String entryOf(Extent page, byte[] file) {
    int checksum = Encoder.checksum(file, (int) page.offset(), (int) page.offset() + page.length());
    Encoder out = new Encoder().number(page.offset()).number(page.length()).number(checksum);
    return new String(out.array(), 0, out.size(), ISO_8859_1);
  }
}
