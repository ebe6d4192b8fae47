package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Random schedules on a {@link Stage}. Every second one has cancelling. */
class RandomSchedulesTest {
  private static final int SCHEDULES = Integer.getInteger("qcc.schedules", 10_000);

  /** Pushes interleave key by key, stall before they join a crowd, and race with others' walks. */
  @Test
  void interleavedPushesInEveryMode() {
    forSeeds(
        SCHEDULES,
        (random, cancelling) -> {
          Stage stage = new Stage(random.nextBoolean() ? 256 : 2, 0, random.nextInt(4) > 0);
          String modes = pick(random, "RAW", "RRRRW", "AAAAW", "RRAA");
          List<Queue<Runnable>> pushes = new ArrayList<>();
          for (int number = 0; number < 8; number++) {
            pushes.add(pushes(stage, number, modes, random));
          }
          List<Integer> pushing = new ArrayList<>(IntStream.range(0, 8).boxed().toList());
          List<Integer> pushed = new ArrayList<>();
          while (!pushing.isEmpty()) {
            Integer number = pushing.get(random.nextInt(pushing.size()));
            pushes.get(number).remove().run();
            if (pushes.get(number).isEmpty()) {
              pushing.remove(number);
              pushed.add(number);
            }
            if (!pushed.isEmpty() && random.nextBoolean()) {
              stage.step(random, pushed, cancelling);
            }
          }
          stage.playOut(random, cancelling);
        });
  }

  @Test
  void claimsAndCallsOnKeysAndRanges() {
    forSeeds(
        SCHEDULES / 2,
        (random, cancelling) -> {
          String modes = pick(random, "RAW", "RRRRW", "AAAAR");
          double ranges = random.nextInt(3) * 0.15;
          play(random, cancelling, 12, 2, () -> use(random, modes, ranges, 4));
        });
  }

  @Test
  void listsLongEnoughForSummaries() {
    forSeeds(
        SCHEDULES / 500,
        (random, cancelling) ->
            play(random, cancelling, 250, 1, () -> use(random, "RAW", 0.5, 400)));
  }

  /** Lets whole transactions arrive in a random order of numbers, with steps in between. */
  private static void play(
      Random random, double cancelling, int count, int stepsBetween, Supplier<String> use) {
    Stage stage = new Stage(1 << random.nextInt(5), random.nextInt(3) * 2, random.nextBoolean());
    List<Integer> arrived = new ArrayList<>();
    for (int number : random.ints(0, count).distinct().limit(count).toArray()) {
      StringJoiner uses = new StringJoiner(" ");
      for (int left = random.nextInt(3); left >= 0; left--) {
        uses.add(use.get());
      }
      if (random.nextInt(3) == 0) {
        stage.call(number, uses.toString());
      } else {
        stage.enqueue(number, uses.toString());
      }
      arrived.add(number);
      for (int left = random.nextInt(stepsBetween + 1); left > 0; left--) {
        stage.step(random, arrived, cancelling);
      }
    }
    stage.playOut(random, cancelling);
  }

  private static Queue<Runnable> pushes(Stage stage, int number, String modes, Random random) {
    Queue<Runnable> steps = new ArrayDeque<>();
    for (int key : random.ints(2, 'a', 'd').distinct().toArray()) {
      char mode = letter(random, modes);
      Runnable[] rest = new Runnable[1];
      steps.add(() -> rest[0] = stage.claim(number).startPush((char) key, mode));
      steps.add(() -> rest[0].run());
    }
    return steps;
  }

  private static String use(Random random, String modes, double ranges, int keys) {
    char mode = letter(random, modes);
    char space = letter(random, "xxxxyz");
    int first = random.nextInt(keys);
    if (random.nextDouble() < ranges) {
      return "" + (mode == 'A' ? 'W' : mode) + space + first + "-" + (first + random.nextInt(3));
    }
    return random.nextInt(keys) == 0 ? mode + "a" : "" + mode + space + first;
  }

  private static void forSeeds(int count, BiConsumer<Random, Double> schedule) {
    for (int seed = 0; seed < count; seed++) {
      // Neighbouring seeds would give Random nearly the same first number.
      Random random = new Random(new SplittableRandom(seed).nextLong());
      double cancelling = seed % 2 * 0.05;
      assertThatCode(() -> schedule.accept(random, cancelling))
          .as("seed %d", seed)
          .doesNotThrowAnyException();
    }
  }

  private static char letter(Random random, String letters) {
    return letters.charAt(random.nextInt(letters.length()));
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
