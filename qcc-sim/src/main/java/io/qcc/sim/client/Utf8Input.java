package io.qcc.sim.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;

/**
 * Decodes a stream as its bytes come. Unlike a {@code Reader}, it hands over all the text that lies
 * before an invalid byte, so the line of that byte can be named.
 */
final class Utf8Input {
  private static final int CHUNK_BYTES = 1 << 16;

  private final InputStream in;
  private final CharsetDecoder decoder = UTF_8.newDecoder();
  private final ByteBuffer bytes = ByteBuffer.allocate(CHUNK_BYTES);
  private final CharBuffer chars = CharBuffer.allocate(CHUNK_BYTES);
  private boolean started;
  private boolean ended;
  private boolean malformed;

  Utf8Input(InputStream in) {
    this.in = in;
  }

  /** Waits for more bytes, and returns their text, with no byte order mark. It may be empty. */
  String read() throws IOException {
    int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
    bytes.position(bytes.position() + Math.max(0, count)).flip();
    malformed = decoder.decode(bytes, chars.clear(), count < 0).isError();
    ended = count < 0 || malformed;
    bytes.compact();
    String text = chars.flip().toString();
    boolean marked = !started && text.startsWith("\ufeff");
    started |= !text.isEmpty();
    return marked ? text.substring(1) : text;
  }

  /** Returns whether there is nothing more to read. */
  boolean hasEnded() {
    return ended;
  }

  /** Returns whether it has ended at bytes that are not UTF-8. */
  boolean isMalformed() {
    return malformed;
  }
}
