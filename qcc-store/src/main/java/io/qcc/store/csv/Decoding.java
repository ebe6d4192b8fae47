package io.qcc.store.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns a file's bytes into text: unzips them, and finds their encoding. */
final class Decoding {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int PROBE_BYTES = 256;

  private Decoding() {}

  /** Returns the file's content, which is a {@link GzipStream} if the file is compressed. */
  static InputStream unzip(InputStream raw) throws IOException {
    InputStream in = new BufferedInputStream(raw, BUFFER_BYTES);
    return GzipStream.recognizes(peek(in)) ? new GzipStream(in) : in;
  }

  /** Returns the text in the given encoding, or else in the one that the bytes show. */
  static TextReader open(InputStream content, @Nullable Charset given) throws IOException {
    InputStream in = new BufferedInputStream(content, BUFFER_BYTES);
    byte[] start = peek(in);
    if (startsWith(start, 'P', 'K', 3, 4) || startsWith(start, 0xd0, 0xcf, 0x11, 0xe0)) {
      throw new CsvFault(Message.of("it is a spreadsheet or an archive, not text: save it as CSV"));
    }
    return new TextReader(in, given != null ? given : detectEncoding(start));
  }

  /** Returns the encoding that the first bytes prove, or null if they leave it open. */
  private static @Nullable Charset detectEncoding(byte[] start) {
    if (startsWith(start, 0xef, 0xbb, 0xbf)) {
      return UTF_8;
    } else if (startsWith(start, 0xff, 0xfe, 0, 0) || startsWith(start, 0, 0, 0xfe, 0xff)) {
      return Charset.forName("UTF-32");
    } else if (startsWith(start, 0xff, 0xfe) || startsWith(start, 0xfe, 0xff)) {
      return StandardCharsets.UTF_16;
    }
    // In UTF-16, one byte of each Latin letter and delimiter is zero. Without a byte order mark,
    // the zeros still show it, by falling mostly on even or mostly on odd offsets.
    int[] zeros = new int[2];
    for (int i = 0; i < start.length; i++) {
      zeros[i % 2] += start[i] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) * 8 <= Math.max(8, start.length)) {
      return null;
    }
    return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
  }

  private static byte[] peek(InputStream in) throws IOException {
    in.mark(PROBE_BYTES);
    byte[] start = in.readNBytes(PROBE_BYTES);
    in.reset();
    return start;
  }

  private static boolean startsWith(byte[] bytes, int... mark) {
    return bytes.length >= mark.length
        && IntStream.range(0, mark.length).allMatch(i -> bytes[i] == (byte) mark[i]);
  }
}
