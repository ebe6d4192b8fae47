package io.qcc.store;

import io.qcc.store.disk.Disk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A folder in memory that fails, or loses power, at a chosen write, flush, rename or delete. */
public final class SimulatedDisk implements Disk {
  /** The message of every failure. */
  public static final String FAILURE = "No space left on device";

  /** Stands for the folder's own entries where a file's name is expected. */
  public static final String FOLDER = ".";

  private static final int SECTOR = 512;
  private static final int BLOCK = 4096;

  private final Map<String, Inode> entries = new HashMap<>();
  private final Map<String, Inode> durableEntries = new HashMap<>();
  private final List<Consumer<Map<String, Inode>>> unflushedEntries = new ArrayList<>();
  private long faultAt = Long.MAX_VALUE;
  private boolean lasting;
  private long capacity = Long.MAX_VALUE;
  private boolean writable = true;
  private Predicate<String> ignoresFlush = name -> false;
  private Runnable observer = () -> {};
  private String failedWrite = "";

  long operations;
  long bytesRead;
  long bytesWritten;

  /** Fails the nth operation from now, and if the power is lost, all after it. */
  public synchronized SimulatedDisk failAt(long nth, boolean powerLost) {
    faultAt = operations + nth;
    lasting = powerLost;
    return this;
  }

  /** Only pretends to flush the files whose names start so, which a test must then notice. */
  public synchronized SimulatedDisk ignoreFlushesOf(String prefix) {
    ignoresFlush = name -> name.startsWith(prefix);
    return this;
  }

  /** Calls the observer at each operation, before that is durable, while all others wait. */
  public synchronized SimulatedDisk observe(Runnable observer) {
    this.observer = observer;
    return this;
  }

  /** Becomes a folder that cannot be written, and fails the test that tries. */
  public synchronized SimulatedDisk readOnly() {
    writable = false;
    return observe(SimulatedDisk::refuseChange);
  }

  /** From now on, fails each write that would take the files beyond so many bytes in all. */
  public synchronized SimulatedDisk limitTo(long bytes) {
    capacity = bytes;
    return this;
  }

  /** Returns the room that the files take, each in whole blocks. */
  public synchronized long usedBytes() {
    return entries.values().stream().mapToLong(inode -> inBlocks(inode.bytes.length)).sum();
  }

  /** An observer for a disk that must be left alone. */
  public static void refuseChange() {
    throw new AssertionError("The disk was changed");
  }

  public synchronized long bytesRead() {
    return bytesRead;
  }

  public synchronized boolean hasFailed() {
    return operations > faultAt;
  }

  /** Whether what failed was to create or to write a file whose name starts so. */
  public synchronized boolean hasFailedToWrite(String prefix) {
    return failedWrite.startsWith(prefix);
  }

  /** Each entry and each sector that was not flushed is kept or lost by itself. */
  public synchronized SimulatedDisk afterPowerLoss(Random random) {
    Map<String, Inode> kept = new HashMap<>(durableEntries);
    unflushedEntries.stream()
        .filter(change -> random.nextBoolean())
        .forEach(change -> change.accept(kept));
    SimulatedDisk next = new SimulatedDisk();
    kept.forEach((name, inode) -> next.put(name, inode.torn(random)));
    return next;
  }

  /** As a killed process leaves it: all is there, and no more durable than it was. */
  public synchronized SimulatedDisk afterKill() {
    return failNever();
  }

  public synchronized SimulatedDisk failNever() {
    return failAt(Long.MAX_VALUE / 2, false);
  }

  public synchronized SimulatedDisk copy() {
    SimulatedDisk copy = new SimulatedDisk();
    entries.forEach((name, inode) -> copy.put(name, inode.bytes.clone()));
    return copy;
  }

  public synchronized byte[] get(String name) {
    return entries.get(name).bytes;
  }

  public synchronized void put(String name, byte[] bytes) {
    Inode inode = new Inode(name);
    inode.bytes = bytes;
    inode.durable = bytes.clone();
    entries.put(name, inode);
    durableEntries.put(name, inode);
  }

  @Override
  public String pathOf(String name) {
    return name;
  }

  @Override
  public synchronized boolean isWritable() {
    return writable;
  }

  @Override
  public synchronized Set<String> list() {
    return Set.copyOf(entries.keySet());
  }

  @Override
  public synchronized Disk.File open(String name) throws IOException {
    if (!entries.containsKey(name)) {
      Inode inode = new Inode(name);
      failedWrite = operations == faultAt ? name : failedWrite;
      change(folder -> folder.put(name, inode));
    }
    return entries.get(name);
  }

  @Override
  public synchronized void rename(String from, String to) throws IOException {
    Inode inode = entries.get(from);
    change(
        folder -> {
          folder.remove(from);
          folder.put(to, inode);
        });
  }

  @Override
  public synchronized void delete(String name) throws IOException {
    change(folder -> folder.remove(name));
  }

  @Override
  public synchronized void flush() throws IOException {
    operate();
    if (!ignoresFlush.test(FOLDER)) {
      unflushedEntries.forEach(change -> change.accept(durableEntries));
      unflushedEntries.clear();
    }
  }

  @Override
  public void close() {}

  private void change(Consumer<Map<String, Inode>> change) throws IOException {
    operate();
    change.accept(entries);
    unflushedEntries.add(change);
  }

  private static long inBlocks(long bytes) {
    return (bytes + BLOCK - 1) / BLOCK * BLOCK;
  }

  private void operate() throws IOException {
    observer.run();
    if (operations++ == faultAt || (lasting && operations > faultAt)) {
      throw new IOException(FAILURE);
    }
  }

  private final class Inode implements Disk.File {
    final String firstName;
    byte[] bytes = {};
    byte[] durable = {};

    Inode(String firstName) {
      this.firstName = firstName;
    }

    byte[] torn(Random random) {
      int least = Math.min(bytes.length, durable.length);
      int most = Math.max(bytes.length, durable.length);
      byte[] left =
          Arrays.copyOf(durable, random.nextBoolean() ? most : random.nextInt(least, most + 1));
      for (int at = 0; at < Math.min(left.length, bytes.length); at += SECTOR) {
        if (random.nextBoolean()) {
          int end = Math.min(at + SECTOR, Math.min(left.length, bytes.length));
          System.arraycopy(bytes, at, left, at, end - at);
        }
      }
      return left;
    }

    @Override
    public long size() {
      synchronized (SimulatedDisk.this) {
        return bytes.length;
      }
    }

    @Override
    public byte[] read(long offset, int length) {
      synchronized (SimulatedDisk.this) {
        int end = (int) Math.min(bytes.length, offset + length);
        bytesRead += Math.max(0, end - offset);
        return Arrays.copyOfRange(bytes, (int) Math.min(offset, end), end);
      }
    }

    @Override
    public void write(long offset, byte[] data, int length) throws IOException {
      synchronized (SimulatedDisk.this) {
        long growth = inBlocks(offset + length) - inBlocks(bytes.length);
        if (growth > 0 && capacity != Long.MAX_VALUE && usedBytes() + growth > capacity) {
          throw new IOException(FAILURE);
        }
        int written = operations == faultAt ? length / 2 : lasting && hasFailed() ? 0 : length;
        if (written > 0 && offset + written > bytes.length) {
          bytes = Arrays.copyOf(bytes, (int) offset + written);
        }
        System.arraycopy(data, 0, bytes, written == 0 ? 0 : (int) offset, written);
        bytesWritten += written;
        failedWrite = operations == faultAt ? firstName : failedWrite;
        operate();
      }
    }

    @Override
    public void truncate(long size) throws IOException {
      synchronized (SimulatedDisk.this) {
        operate();
        bytes = Arrays.copyOf(bytes, (int) size);
      }
    }

    @Override
    public void flush() throws IOException {
      synchronized (SimulatedDisk.this) {
        operate();
        if (!ignoresFlush.test(firstName)) {
          durable = bytes.clone();
        }
      }
    }

    @Override
    public void close() {}
  }
}
