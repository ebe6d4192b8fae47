package io.qcc.store.command;

import io.qcc.store.core.Recovery;
import io.qcc.store.disk.Disk;
import io.qcc.store.disk.Folder;
import io.qcc.store.procedure.Rowset;
import io.qcc.store.schema.Schema;
import io.qcc.store.session.Answer;
import io.qcc.store.wire.Failures;
import io.qcc.store.wire.Frame;
import io.qcc.store.wire.Frame.Kind;
import io.qcc.store.wire.SocketFile;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A session with a store that another process has open, through the socket in its folder. */
public final class AttachedSession implements ClientSession {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Path folder;
  private final ServiceLink link;
  private boolean inTransaction;

  /** Whether the last reply has frames that have not been read. */
  private boolean replying;

  private AttachedSession(Path folder, ServiceLink link) {
    this.folder = folder;
    this.link = link;
  }

  /**
   * Attaches to the service that has a store open. It returns nothing if no process listens there,
   * or if this user may not connect.
   *
   * @throws IOException if a service listens, but refuses this client or does not answer
   */
  public static Optional<ClientSession> attach(Path folder) throws IOException {
    return attach(folder, PATIENCE);
  }

  static Optional<ClientSession> attach(Path folder, Duration patience) throws IOException {
    SocketChannel channel = new SocketFile(folder).connect().orElse(null);
    if (channel == null) {
      return Optional.empty();
    }
    ServiceLink link = null;
    try {
      link = new ServiceLink(channel, patience);
      requireGreeting(link.receive());
      return Optional.of(new AttachedSession(folder, link));
    } catch (IOException | RuntimeException e) {
      (link == null ? channel : link).close();
      throw new IOException("Cannot attach to the service of " + folder + ". " + e.getMessage(), e);
    }
  }

  /** Returns why this user cannot attach, if there is a socket that is another user's. */
  public static Optional<String> whyForbidden(Path folder) throws IOException {
    SocketFile socket = new SocketFile(folder);
    return socket.isForbidden()
        ? Optional.of(SocketFile.onlyFor(socket.owner()))
        : Optional.empty();
  }

  @Override
  public Reply execute(String sql, Limits limits) throws IOException {
    List<Object> values = List.of(Frame.pieces(sql), limits.memoryBytes(), limits.timeoutNanos());
    String what = "A statement over the socket";
    request(Frame.within(Frame.MAX_REQUEST_BYTES, what, Kind.EXECUTE, values));
    Rowset heading = expect(Kind.COLUMNS).get(0, Rowset.class);
    Rows rows = new Rows(heading);
    if (heading.columns().isEmpty()) {
      finishReply(); // Its end says whether a transaction is open.
    }
    return rows;
  }

  @Override
  public void cancel() {
    link.cancel();
  }

  @Override
  public boolean inTransaction() {
    return inTransaction;
  }

  @Override
  public List<String> describe(String table) throws IOException {
    return texts(
        Frame.within(Frame.MAX_REQUEST_BYTES, "A table's name", Kind.DESCRIBE, List.of(table)));
  }

  @Override
  public String statistics() throws IOException {
    return String.join("\n", texts(Frame.of(Kind.STATISTICS)));
  }

  @Override
  public String dump() throws IOException {
    return String.join("\n", texts(Frame.of(Kind.DUMP)));
  }

  /** This process writes the copy, so the path and the rights are its own. */
  @Override
  public void backUp(Path to) throws IOException {
    try (Disk target = Folder.lock(to)) {
      Recovery.backUp(target, () -> receiveBackup(target));
    }
  }

  @Override
  public void close() throws IOException {
    inTransaction = false;
    replying = false;
    link.close();
  }

  private static void requireGreeting(Frame first) throws IOException {
    if (first.kind == Kind.FAILURE) {
      throw Failures.fromFrame(first);
    } else if (first.kind != Kind.GREETING) {
      throw first.malformed();
    }
    long version = first.get(0, Long.class);
    if (version != Frame.VERSION) {
      throw new IOException(
          "It speaks version "
              + version
              + " of the protocol, and this command version "
              + Frame.VERSION
              + ": use the qcc of the release that the service uses");
    }
  }

  private void receiveBackup(Disk target) throws IOException {
    request(Frame.of(Kind.BACK_UP));
    try (ReceivedFolder received = new ReceivedFolder(target)) {
      for (Frame step = next(Kind.FILE); step != null; step = next(Kind.FILE)) {
        received.repeat(step);
      }
    } finally {
      abandonReply();
    }
  }

  private List<String> texts(Frame request) throws IOException {
    request(request);
    Frame reply = expect(Kind.TEXTS);
    finishReply();
    List<String> texts = new ArrayList<>();
    for (int i = 0; i < reply.values().size(); i++) {
      texts.add(reply.text(i));
    }
    return texts;
  }

  private void request(Frame request) throws IOException {
    if (!link.isOpen()) {
      throw new IOException("The connection to the service of " + folder + " is closed");
    } else if (replying) {
      throw new IllegalStateException("The last reply is still open: close it first");
    }
    replying = true;
    link.request(request);
  }

  private Frame expect(Kind kind) throws IOException {
    Frame frame = next(kind);
    if (frame == null) {
      throw lost(new IOException("Its reply is empty"));
    }
    return frame;
  }

  private void finishReply() throws IOException {
    next(Kind.END);
  }

  /** Returns the next frame of a reply, which must be of this kind, or null at the reply's end. */
  private @Nullable Frame next(Kind kind) throws IOException {
    Frame frame = receive();
    if (frame.kind == Kind.FAILURE) {
      throw Failures.fromFrame(frame);
    } else if (frame.kind == Kind.END) {
      return null;
    } else if (frame.kind != kind) {
      throw lost(frame.malformed());
    }
    return frame;
  }

  /** Stops a reply that has not ended, and skips what is on its way. */
  private void abandonReply() throws IOException {
    while (replying) {
      link.cancel();
      receive();
    }
  }

  private Frame receive() throws IOException {
    try {
      Frame frame = link.receive();
      if (frame.kind == Kind.END || frame.kind == Kind.FAILURE) {
        inTransaction = frame.get(0, Boolean.class);
        replying = false;
      }
      return frame;
    } catch (IOException e) {
      throw lost(e);
    }
  }

  private IOException lost(IOException cause) throws IOException {
    close();
    return new IOException(
        "The connection to the service of "
            + folder
            + " is lost ("
            + cause.getMessage()
            + "). An open transaction is rolled back, and a change that was being committed may or"
            + " may not have been made",
        cause);
  }

  private final class Rows implements Reply {
    private final Rowset heading;
    private boolean ended;

    Rows(Rowset heading) {
      this.heading = heading;
    }

    @Override
    public List<Schema.Field> columns() {
      return heading.columns();
    }

    @Override
    public OptionalLong changedRows() {
      long count = heading.changedRows();
      return count == Answer.NO_COUNT ? OptionalLong.empty() : OptionalLong.of(count);
    }

    @Override
    public @Nullable List<@Nullable Object> next() throws IOException {
      ended |= !replying;
      if (ended) {
        return null;
      }
      try {
        Frame row = AttachedSession.this.next(Kind.ROW);
        return row == null ? null : row.row();
      } finally {
        ended = !replying;
      }
    }

    @Override
    public void close() throws IOException {
      if (!ended) {
        ended = true;
        abandonReply();
      }
    }
  }
}
