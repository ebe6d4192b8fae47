package io.qcc.cluster;

import java.nio.ByteBuffer;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;

/**
 * The messages that Ratis carries: a kind in one byte, some numbers of eight bytes, and a body. The
 * kinds of entries are kept on disk, so they never change.
 */
final class Wire {
  /** A request with a batch as its body. Its entry has the leader's time and a seed before that. */
  static final byte CALLS = 1;

  /** A request, and an entry, that makes each node digest its rows. The reply is its position. */
  static final byte TAKE_DIGEST = 2;

  /** A read with a time-out in milliseconds, and a list of a statement and its parameters. */
  static final byte QUERY = 3;

  /** The same, but for a statement that may turn out to be no query. */
  static final byte QUERY_IF_READ = 4;

  /** Asks one node for its {@link NodeInfo}. */
  static final byte INFO = 5;

  /** Asks one node for its digest at a position. The reply is empty if it will have none. */
  static final byte DIGEST_AT = 6;

  /**
   * A request, and an entry, that has each node take a snapshot unless it has one at or past a
   * given position. The reply is the entry's own position.
   */
  static final byte TAKE_SNAPSHOT = 7;

  // These are the kinds of replies.
  static final byte OK = 16;
  static final byte TRY_AGAIN = 17;
  static final byte NOT_A_READ = 18;

  private Wire() {}

  static Message of(byte kind, long... numbers) {
    return of(kind, new byte[0], numbers);
  }

  static Message of(byte kind, byte[] body, long... numbers) {
    ByteBuffer bytes = ByteBuffer.allocate(1 + numbers.length * Long.BYTES + body.length).put(kind);
    for (long number : numbers) {
      bytes.putLong(number);
    }
    return Message.valueOf(UnsafeByteOperations.unsafeWrap(bytes.put(body).array()));
  }

  /** Returns 0, which is no kind, for an empty message. */
  static byte kind(ByteString message) {
    return message.isEmpty() ? 0 : message.byteAt(0);
  }

  static long number(ByteString message, int index) {
    int start = 1 + index * Long.BYTES;
    return message.substring(start, start + Long.BYTES).asReadOnlyByteBuffer().getLong();
  }

  static byte[] body(ByteString message, int numbers) {
    return message.substring(1 + numbers * Long.BYTES).toByteArray();
  }
}
