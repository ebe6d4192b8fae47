package io.qcc.store.procedure;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.ObjectCodec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/**
 * Some calls that share an entry of the log, and are sent again together. Immutable.
 *
 * @param expiresMillis the log's time from which it is no longer applied, and no longer remembered
 */
public record BatchSpec(UUID id, long expiresMillis, List<CallSpec> calls) {
  public static final int MAX_CALLS = 1 << 13;
  public static final int MAX_BYTES = 2 << 20;

  private static final int FORMAT = 1;

  public BatchSpec {
    if (calls.size() > MAX_CALLS || bytesOf(calls) > MAX_BYTES) {
      throw Refusal.LIMIT_EXCEEDED.of(
          "A batch may have at most " + MAX_CALLS + " calls, and " + (MAX_BYTES >> 20) + " MiB");
    }
  }

  /** A refusal may be longer than the call that it stands for, and must not overfill its batch. */
  private static long bytesOf(List<CallSpec> calls) {
    long bytes = 0;
    for (CallSpec call : calls) {
      bytes += call.isRefused() ? call.bytesOfArgumentsAndId() : call.bytes();
    }
    return bytes;
  }

  /** A call that has the name and the version of the one before it leaves them out. */
  public byte[] toBytes() {
    Encoder out =
        new Encoder().number(FORMAT).object(id).number(expiresMillis).number(calls.size());
    CallSpec last = null;
    for (CallSpec call : calls) {
      boolean same =
          last != null && last.version() == call.version() && last.name().equals(call.name());
      out.number(same ? 0 : call.version());
      if (!same) {
        out.text(call.name());
      }
      ValueCodec.writeBytes(out, call.arguments());
      out.text(call.requestId());
      if (call.requestId() != null) {
        out.number(call.keptMillis());
      }
      last = call;
    }
    return Arrays.copyOf(out.array(), out.size());
  }

  public static BatchSpec fromBytes(byte[] bytes) {
    return ValueCodec.readAll(bytes, BatchSpec::read);
  }

  private static BatchSpec read(Decoder in) {
    Decoder.require(in.number() == FORMAT);
    UUID id = (UUID) in.object(ObjectCodec.UUID);
    long expiresMillis = in.number();
    List<CallSpec> calls = new ArrayList<>();
    String name = "";
    int version = 0;
    for (int left = in.below(MAX_CALLS + 1); left > 0; left--) {
      int written = in.below(1L << 31);
      version = written == 0 ? version : written;
      name = written == 0 ? name : in.text();
      byte[] arguments = ValueCodec.readBytes(in);
      String requestId = in.textOrNull();
      long keptMillis = requestId == null ? 0 : in.number();
      Decoder.require(version > 0 && keptMillis >= 0 && name.length() <= CallSpec.MAX_NAME_CHARS);
      Decoder.require(requestId == null || requestId.length() <= CallSpec.MAX_NAME_CHARS);
      calls.add(new CallSpec(name, version, arguments, requestId, keptMillis));
    }
    return new BatchSpec(id, expiresMillis, List.copyOf(calls));
  }
}
