package io.qcc.store.command;

import io.qcc.store.disk.Disk;
import io.qcc.store.wire.BackupStep;
import io.qcc.store.wire.Frame;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.agrona.CloseHelper;

/** Repeats on a real folder the steps of a backup that a service sends. Not thread-safe. */
final class ReceivedFolder implements Closeable {
  /** Whatever listens on the socket, it can have only the files of a store written. */
  private static final Pattern FILE_NAME =
      Pattern.compile("qcc\\.(pages|checkpoint|log\\.\\d+)(\\.partial)?");

  private final Disk target;

  /** A file stays open, so that its flush reports the errors of all its writes. */
  private final Map<String, Disk.File> files = new HashMap<>();

  ReceivedFolder(Disk target) {
    this.target = target;
  }

  void repeat(Frame frame) throws IOException {
    switch (stepOf(frame)) {
      case WRITE -> {
        byte[] bytes = frame.get(3, byte[].class);
        fileOf(frame).write(frame.get(2, Long.class), bytes, bytes.length);
      }
      case TRUNCATE -> fileOf(frame).truncate(frame.get(2, Long.class));
      case FLUSH -> fileOf(frame).flush();
      case RENAME -> {
        try (Disk.File renamed = files.remove(nameAt(1, frame))) {
          target.rename(nameAt(1, frame), nameAt(2, frame));
        }
      }
      case FLUSH_FOLDER -> target.flush();
    }
  }

  @Override
  public void close() {
    CloseHelper.closeAll(files.values());
  }

  private Disk.File fileOf(Frame frame) throws IOException {
    String name = nameAt(1, frame);
    Disk.File file = files.get(name);
    if (file == null) {
      file = target.open(name);
      files.put(name, file);
    }
    return file;
  }

  private static BackupStep stepOf(Frame frame) throws IOException {
    for (BackupStep step : BackupStep.values()) {
      if (step.name().equals(frame.get(0, String.class))) {
        return step;
      }
    }
    throw frame.malformed();
  }

  private static String nameAt(int index, Frame frame) throws IOException {
    String name = frame.get(index, String.class);
    if (!FILE_NAME.matcher(name).matches()) {
      throw frame.malformed();
    }
    return name;
  }
}
