package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Header;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A frame that was being written is dropped whatever it holds, and an earlier bad one is not. */
class TornTailTest {
  private static final String LOG = "qcc.log.2";
  private static final int HEAD = 12;

  private SimulatedDisk disk;

  /** Where the second of two frames starts and ends. */
  private int second;

  private int end;

  @BeforeEach
  void commitTwice() throws IOException {
    SimulatedDisk live = new SimulatedDisk();
    try (Bank bank = Bank.on(live, 1 << 20)) {
      bank.add(1, 10);
      second = live.get(LOG).length;
      bank.add(1, 20);
      end = live.get(LOG).length;
      disk = live.copy();
    }
  }

  /** Random bytes pass for a head at one offset in 2^32, so here one is put among them. */
  @ParameterizedTest(name = "its head was written: {0}")
  @ValueSource(booleans = {true, false})
  void aTornFrameInWhichSomethingPassesForAHeadIsDropped(boolean hasHead) throws IOException {
    ByteBuffer log = withNoise(1 << 20);
    if (hasHead) {
      putHead(log, end, 2 << 20);
    }
    putHead(log, end + 5_000, 300);
    putHead(log, end + 9_000, 50 << 20);
    disk.put(LOG, log.array());

    try (Bank bank = Bank.on(disk, 1 << 20)) {
      assertThat(bank.get(1)).isEqualTo(30);
    }
  }

  @Test
  void theBodyOfATornFrameIsNotSearched() throws IOException {
    ByteBuffer log = withNoise(1 << 20);
    putHead(log, end, 2 << 20);
    disk.put(LOG, log.array());

    try (Bank bank = Bank.on(disk, 1 << 20)) {
      assertThat(disk.bytesRead).isLessThan(1 << 16);
    }
  }

  @Test
  void aFlippedByteIsDamageEvenIfTheNextFrameIsTorn() {
    for (int at = Header.BYTES; at < second; at++) {
      byte[] log = Arrays.copyOf(disk.get(LOG), second + HEAD + 1);
      log[at] ^= 0x10;
      assertRefused(log);
    }
  }

  @Test
  void aFrameThatIsWipedOutIsDamageIfAWholeOneFollows() {
    byte[] log = disk.get(LOG).clone();
    Arrays.fill(log, Header.BYTES, second, (byte) 0);
    assertRefused(log);
  }

  private void assertRefused(byte[] log) {
    SimulatedDisk damaged = disk.copy();
    damaged.put(LOG, log);
    assertThatThrownBy(() -> Bank.on(damaged, 1 << 20))
        .hasMessageContaining("damaged at offset " + Header.BYTES);
  }

  private ByteBuffer withNoise(int bytes) {
    byte[] noise = new byte[bytes];
    new Random(1).nextBytes(noise);
    return ByteBuffer.allocate(end + bytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put(disk.get(LOG))
        .put(noise);
  }

  /** Seals a head as docs/format.md describes. Its checksum fits no body. */
  private static void putHead(ByteBuffer log, int offset, int length) {
    ByteBuffer sealed = ByteBuffer.allocate(32).order(ByteOrder.LITTLE_ENDIAN);
    sealed.putLong(log.getLong(8)).putLong(2).putLong(offset).putInt(length).putInt(7);
    log.position(offset).putInt(length).putInt(7).putInt(Encoder.checksum(sealed.array(), 0, 32));
  }
}
