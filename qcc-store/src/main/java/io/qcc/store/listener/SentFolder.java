package io.qcc.store.listener;

import io.qcc.store.disk.Disk;
import io.qcc.store.disk.Header;
import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.wire.BackupStep;
import io.qcc.store.wire.Frame;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * The target of a backup, as the service sees it. Each change is sent to the client, which repeats
 * it on a real folder in the same order. So the copy is as safe from a crash as a local one, and is
 * written with the client's rights. Confined to one thread.
 *
 * <p>A backup reads back only the header of a file, so that is all that is kept here.
 */
final class SentFolder implements Disk {
  private static final int CHUNK_BYTES = 1 << 16;

  private final Replies replies;
  private final BooleanSupplier cancelled;
  private final Map<String, SentFile> files = new HashMap<>();

  SentFolder(Replies replies, BooleanSupplier cancelled) {
    this.replies = replies;
    this.cancelled = cancelled;
  }

  @Override
  public String pathOf(String name) {
    return name + " of the backup";
  }

  @Override
  public Set<String> list() {
    return Set.copyOf(files.keySet());
  }

  @Override
  public Disk.File open(String name) {
    return files.computeIfAbsent(name, SentFile::new);
  }

  @Override
  public void rename(String from, String to) throws IOException {
    SentFile file = Objects.requireNonNull(files.remove(from));
    file.name = to;
    files.put(to, file);
    send(BackupStep.RENAME.name(), from, to);
  }

  @Override
  public void delete(String name) {
    throw new UnsupportedOperationException("The client clears up after a backup that has failed");
  }

  @Override
  public void flush() throws IOException {
    send(BackupStep.FLUSH_FOLDER.name());
  }

  @Override
  public void close() {}

  private void send(Object... values) throws IOException {
    if (cancelled.getAsBoolean()) {
      throw new QueryCancelledException();
    }
    replies.send(Frame.of(Frame.Kind.FILE, values));
  }

  private final class SentFile implements Disk.File {
    private final byte[] header = new byte[Header.BYTES];
    private String name;
    private long size;

    SentFile(String name) {
      this.name = name;
    }

    @Override
    public long size() {
      return size;
    }

    @Override
    public byte[] read(long offset, int length) {
      int end = (int) Math.min(offset + length, size);
      Objects.checkFromToIndex(offset, end, header.length);
      return Arrays.copyOfRange(header, (int) offset, end);
    }

    @Override
    public void write(long offset, byte[] bytes, int length) throws IOException {
      if (offset < header.length) {
        int count = (int) Math.min(length, header.length - offset);
        System.arraycopy(bytes, 0, header, (int) offset, count);
      }
      size = Math.max(size, offset + length);
      for (int from = 0; from < length; from += CHUNK_BYTES) {
        byte[] chunk = Arrays.copyOfRange(bytes, from, Math.min(length, from + CHUNK_BYTES));
        send(BackupStep.WRITE.name(), name, offset + from, chunk);
      }
    }

    @Override
    public void truncate(long newSize) throws IOException {
      size = newSize;
      send(BackupStep.TRUNCATE.name(), name, newSize);
    }

    @Override
    public void flush() throws IOException {
      send(BackupStep.FLUSH.name(), name);
    }

    @Override
    public void close() {}
  }
}
