package io.qcc.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeysTest {
  @Test
  void aKeyNamedTwiceCountsOnceAndAWriteOutranksARead() {
    assertThat(Keys.reading(7).write(7).read(7).read(8)).hasToString("[write 7, read 8]");
  }

  @Test
  void aKeyThatIsAccumulatedAndNamedInAnotherWayIsWritten() {
    Keys keys = Keys.reading(1).accumulate(1).accumulate(2).write(2).accumulate(3).accumulate(3L);

    assertThat(Keys.create().addAll(keys)).hasToString("[write 1, write 2, accumulate 3]");
    assertThat(List.of(keys.isWriteAt(0), keys.isAccumulateAt(0))).containsExactly(true, false);
    assertThat(List.of(keys.isWriteAt(2), keys.isAccumulateAt(2))).containsExactly(false, true);
  }

  @Test
  void rangesAreCopiedAndClearedAndAnEmptyOneIsNothing() {
    KeySpace room = KeySpace.named("room");
    Keys keys =
        Keys.writing(1).readRange(room, -2, 5).writeRange(room, 7, 7).writeRange(room, 7, 9);

    assertThat(keys.addAll(keys).size()).isOne();
    assertThat(Keys.create().addAll(keys))
        .hasToString("[write 1, read room:[-2, 5), write room:[7, 9)]");
    assertThat(keys.clear()).hasToString("[]");
  }

  @Test
  void aRangeThatEndsBeforeItStartsOrIsOneTooManyIsRefused() {
    KeySpace room = KeySpace.named("room");
    Keys keys = Keys.create();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> keys.readRange(room, 2, 1))
        .withMessageContaining("2 to 1");
    assertThatNullPointerException().isThrownBy(() -> keys.readRange(null, 1, 1));
    for (int i = 0; i < Keys.MAX_RANGES; i++) {
      keys.writeRange(room, i, i + 1);
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> keys.writeRange(room, 0, 1))
        .withMessageContaining("100,000 ranges");
  }

  @Test
  void boxedIntegersAreTheirLong() {
    Keys keys = Keys.writing(97L, 97, (short) 97, (byte) 97, 'a').write(97);

    assertThat(keys.size()).isOne();
    assertThat(keys.idAt(0)).isEqualTo(97);
  }

  @Test
  void equalContentIsOneKey() {
    Keys keys = Keys.create();
    for (int i = 0; i < 2; i++) {
      keys.write(new String("text")).write(new byte[] {1, 2}).write(new UUID(1, 2));
      keys.write(LocalDate.of(2020, 1, 1)).write(KeySpace.named("account"), 7);
    }
    keys.write(List.of("a", 1)).write(new LinkedList<>(List.of("a", 1L)));

    assertThat(keys.size()).isEqualTo(6);
  }

  @Test
  void keysWithOneHashCodeStayApart() {
    Keys keys = Keys.writing("Aa", "BB", new UUID(1, 2), new UUID(2, 1), 1L, 1L << 32, "");
    keys.write(List.of(0, 31)).write(List.of(1, 0)).write(List.of()).write(new byte[0]);
    keys.write(KeySpace.named("account"), 1).write(KeySpace.named("item"), 1);

    assertThat(keys.size()).isEqualTo(13);
  }

  @Test
  void refusesWhatWouldProtectNothing() {
    assertThatNullPointerException().isThrownBy(() -> Keys.create().write(null));
    assertThatNullPointerException().isThrownBy(() -> Keys.reading(1, null));
    List<Runnable> mistakes =
        List.of(
            () -> Keys.writing(List.of(1, 2)),
            () -> Keys.reading(Set.of(1)),
            () -> Keys.reading(Stream.of(1)),
            () -> Keys.writing((Object) new long[] {1}),
            () -> Keys.create().read(new String[] {"a"}));
    for (Runnable mistake : mistakes) {
      assertThatIllegalArgumentException()
          .isThrownBy(mistake::run)
          .withMessageContaining("writeAll");
    }
  }

  @Test
  void refusesAListThatHoldsItself() {
    List<Object> endless = new ArrayList<>();
    endless.add(endless);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Keys.create().write(endless))
        .withMessageContaining("deep");
  }

  @Test
  void takesAMillionKeysInAnyOrderAndNoMore() {
    Keys keys = Keys.create().writeAll(new Random(1).longs(Keys.MAX_SIZE).toArray());
    keys.read(keys.idAt(5));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> keys.write(3))
        .withMessageContaining("1,000,000");
    assertThat(keys.size()).isEqualTo(Keys.MAX_SIZE);
  }

  @Test
  void labelsStayOnOneLineAndOutliveTheSet() {
    Keys keys = Keys.writing("a\n\u001b[2J").write(KeySpace.named("item"), 7);
    LongFunction<String> labels = keys.labels();
    long text = keys.idAt(0);
    long item = keys.idAt(1);
    keys.clear().write("other");

    assertThat(labels.apply(text)).isEqualTo("\"a\\u000a\\u001b[2J\"");
    assertThat(labels.apply(item)).isEqualTo("item:7");
  }

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2, 3})
  void aReusedSetAgreesWithAMap(long seed) {
    Random random = new Random(seed);
    Keys keys = Keys.create();
    for (int round = 0; round < 2_000; round++) {
      Map<Long, Boolean> model = new LinkedHashMap<>();
      keys.clear();
      int rising = random.nextInt(40);
      long key = random.nextBoolean() ? Long.MIN_VALUE : Long.MAX_VALUE - 30;
      for (int i = random.nextInt(80); i > 0; i--) {
        boolean write = random.nextBoolean();
        keys.add(key, write);
        model.merge(key, write, Boolean::logicalOr);
        key += model.size() < rising ? 1 + random.nextInt(2) : random.nextInt(21) - 10;
      }
      List<Long> order = List.copyOf(model.keySet());
      assertThat(keys.size()).isEqualTo(order.size());
      assertThat(keys.positionOf(key)).isEqualTo(order.indexOf(key));
      for (int i = 0; i < order.size(); i++) {
        assertThat(keys.idAt(i)).isEqualTo(order.get(i));
        assertThat(keys.positionOf(order.get(i))).isEqualTo(i);
        assertThat(keys.isWriteAt(i)).isEqualTo(model.get(order.get(i)));
      }
    }
  }

  @Test
  void spacesOfEqualNamesAreEqual() {
    assertThat(KeySpace.named("a"))
        .isEqualTo(KeySpace.named("a"))
        .hasSameHashCodeAs(KeySpace.named("a"))
        .isNotEqualTo(KeySpace.named("b"));
  }

  @Test
  void manyAtOnceAreTheSameAsOneByOne() {
    SplittableRandom random = new SplittableRandom(1);
    Keys atOnce = Keys.create();
    for (int round = 0; round < 2000; round++) {
      Keys oneByOne = Keys.create();
      atOnce.clear();
      for (int batch = 0; batch < 3; batch++) {
        long[] keys =
            random.longs(random.nextInt(7), 10 * batch, 10 * batch + 15).sorted().toArray();
        boolean[] written = new boolean[keys.length];
        for (int i = 0; i < keys.length; i++) {
          written[i] = random.nextBoolean();
          oneByOne.add(keys[i], written[i]);
        }
        atOnce.addAll(keys, written, keys.length);
      }
      assertThat(atOnce).hasToString(oneByOne.toString());
    }
  }
}
