package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.disk.Extent;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A check of a store finds an index that is wrong although its checksums are right. */
class OrdersCheckTest {
  /** The index has a root and three leaves, and its keys are too long for a node to keep whole. */
  static SimulatedDisk indexedNotes() {
    SimulatedDisk disk = new SimulatedDisk();
    try (Store store = new SimulatedStore(1 << 24, 1 << 20, false).open(disk)) {
      store.createTable(LongValuesTest.NOTES);
      IntStream.range(0, 70)
          .forEach(id -> LongValuesTest.put(store, id, LongValuesTest.text(id, 1_000)));
      store.execute("create index by_text on notes (text)").close();
    } catch (IOException e) {
      throw new AssertionError(e);
    }
    return disk;
  }

  @Test
  void aChangeToANodesCountLevelSlotOrKeyIsFound() throws IOException {
    SimulatedDisk sound = indexedNotes();
    SimulatedStore.check(sound);
    int cellBytes = 2_048 * Long.BYTES;
    List<Extent> nodes =
        new PatchedStore(sound)
            .pages().stream()
                .filter(page -> page.length() > cellBytes && page.length() < cellBytes + 30)
                .toList();
    assertThat(nodes).hasSize(4);

    for (Extent node : nodes) {
      int second = 7;
      int wordOfSecond = 2_048 - 100;
      for (int cell : new int[] {0, 1, second, wordOfSecond}) {
        PatchedStore store = new PatchedStore(sound.copy());
        store.flip(node, cell * Long.BYTES - cellBytes + 2, 1);
        assertThat(catchThrowable(() -> SimulatedStore.check(store.disk())))
            .as("cell %d of %s", cell, node)
            .hasMessageContaining("an index of notes does not agree with its rows");
      }
    }
  }
}
