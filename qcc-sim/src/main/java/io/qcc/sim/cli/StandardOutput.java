package io.qcc.sim.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The process's standard output. It tells a reader that has gone, as {@code head} does once it has
 * enough, from output that was lost, as on a full disk. Only the second is a failure.
 */
final class StandardOutput extends PrintWriter {
  private final Stream stream;

  StandardOutput() {
    this(new Stream());
  }

  private StandardOutput(Stream stream) {
    super(new OutputStreamWriter(stream, UTF_8), true);
    this.stream = stream;
  }

  /** Whether something that a reader still wanted could not be written. */
  static boolean hasLostOutput(PrintWriter out) {
    return out.checkError() && !(out instanceof StandardOutput own && own.readerHasGone());
  }

  private boolean readerHasGone() {
    IOException failure = stream.failure;
    return failure != null && Objects.equals(failure.getMessage(), brokenPipeMessage());
  }

  /** Java gives only the system's message, in the user's language, so this breaks a pipe to see. */
  private static @Nullable String brokenPipeMessage() {
    try {
      Pipe pipe = Pipe.open();
      pipe.source().close();
      try (Pipe.SinkChannel sink = pipe.sink()) {
        sink.write(ByteBuffer.allocate(1));
      }
      return null;
    } catch (IOException broken) {
      return broken.getMessage();
    }
  }

  /** Keeps the failure, which a PrintWriter would drop. */
  private static final class Stream extends FileOutputStream {
    volatile @Nullable IOException failure;

    Stream() {
      super(FileDescriptor.out);
    }

    @Override
    public void write(byte[] bytes, int from, int length) throws IOException {
      try {
        super.write(bytes, from, length);
      } catch (IOException e) {
        failure = e;
        throw e;
      }
    }
  }
}
