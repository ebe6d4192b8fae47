package io.qcc.store.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import org.jspecify.annotations.Nullable;

/**
 * Decodes bytes to text, and fails on an invalid byte instead of replacing it. An unknown encoding
 * is taken to be UTF-8, or Windows-1252 if the first bytes beyond ASCII are not valid UTF-8. The
 * two agree on ASCII, so the reader can switch at that byte without reading anything again.
 */
final class TextReader extends java.io.Reader {
  private static final int BUFFER_SIZE = 1 << 16;

  private final InputStream in;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_SIZE).flip();
  private final CharBuffer chars = CharBuffer.allocate(BUFFER_SIZE).flip();
  private CharsetDecoder decoder;

  /** Whether the encoding may still change: none was given, and every byte so far was ASCII. */
  private boolean undecided;

  private boolean guessed;
  private boolean ended;
  private long offset;

  TextReader(InputStream in, @Nullable Charset known) {
    this.in = in;
    this.decoder = (known == null ? UTF_8 : known).newDecoder();
    this.undecided = known == null;
  }

  /** Whether it has fallen back to Windows-1252, which nothing in the bytes can confirm. */
  boolean hasGuessed() {
    return guessed;
  }

  @Override
  public int read(char[] target, int from, int length) throws IOException {
    while (!chars.hasRemaining()) {
      if (ended && !bytes.hasRemaining()) {
        return -1;
      }
      decodeMore();
    }
    int count = Math.min(length, chars.remaining());
    chars.get(target, from, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private void decodeMore() throws IOException {
    bytes.compact();
    int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
    ended = count < 0;
    bytes.position(bytes.position() + Math.max(0, count)).flip();
    CoderResult result = decoder.decode(bytes, chars.clear(), ended);
    chars.flip();
    offset += bytes.position();
    undecided &= chars.remaining() == bytes.position();
    if (result.isError() && undecided) {
      decoder = Charset.forName("windows-1252").newDecoder();
      undecided = false;
      guessed = true;
    } else if (result.isError() && !chars.hasRemaining()) {
      String others =
          guessed
              ? ", nor is the file UTF-8; it may be windows-1250, MacRoman, IBM850, GBK or Shift_JIS"
              : "";
      throw new CsvFault(
          Message.of(
                  "byte " + offset + " is not valid " + decoder.charset() + others + ": name the ")
              .then(Setting.ENCODING));
    }
  }
}
