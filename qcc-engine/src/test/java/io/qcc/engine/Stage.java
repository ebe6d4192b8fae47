package io.qcc.engine;

import io.qcc.api.Keys;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Takes the real protocol through a schedule on one thread, a step at a time. After each step it
 * checks that:
 *
 * <ul>
 *   <li>no two transactions in conflict hold their keys;
 *   <li>none is blocked unless another is in conflict with it, and not all are blocked;
 *   <li>where the engine draws the ids, none passes a rival that was waiting when it arrived.
 * </ul>
 */
final class Stage {
  /** The ids that the engine draws are higher than any that the stage gives out. */
  private static final long FIRST_DRAWN_ID = 1_000_000;

  final Engine engine;
  private final boolean ranked;
  private final Map<Integer, Player> players = new TreeMap<>();
  private final List<Player> live = new ArrayList<>();
  private int steps;

  /** Makes a stage with a list for each key and no seats, on which transaction n has the nth id. */
  Stage() {
    this(256, 0, true);
  }

  /**
   * @param ranked whether transaction n has the nth id, unless it is an asynchronous call
   */
  Stage(int queues, int lanes, boolean ranked) {
    this.engine = new Engine(queues, lanes, 0, Wait.FOREVER);
    this.ranked = ranked;
    engine.lastId.set(FIRST_DRAWN_ID);
  }

  /** Pushes entries on a key's list, the oldest first, as in {@code "4W 5R 3A"}. */
  Stage push(char key, String entries) {
    for (String entry : entries.split(" ")) {
      int last = entry.length() - 1;
      claim(Integer.parseInt(entry.substring(0, last))).push(key, entry.charAt(last));
    }
    return this;
  }

  /** Pushes a whole transaction, in the {@link KeyNotation}. */
  Stage enqueue(int number, String uses) {
    return admit(number, new StagedClaim(engine, KeyNotation.of(uses)));
  }

  /** Makes an asynchronous call, which goes as far as its executor. */
  Stage call(int number, String uses) {
    return admit(number, new StagedCall(engine, KeyNotation.of(uses)));
  }

  /** Returns a transaction that is no asynchronous call, and makes it first if there is none. */
  StagedClaim claim(int number) {
    if (!players.containsKey(number)) {
      admit(number, new StagedClaim(engine, new KeyNotation()));
    }
    return (StagedClaim) players.get(number);
  }

  /** Lets a transaction go as far as it can, and returns whether it runs. */
  boolean advance(int number) {
    players.get(number).advance();
    check();
    return holdsKeys(number);
  }

  boolean holdsKeys(int number) {
    return players.get(number).holdsKeys();
  }

  boolean isBlocked(int number) {
    return players.get(number).isBlocked();
  }

  /** Finishes a transaction, or cancels it if it has not started. */
  void end(int number) {
    players.get(number).end();
    check();
  }

  /** Cancels the future of an asynchronous call. */
  void cancel(int number) {
    ((StagedCall) players.get(number)).cancel();
    check();
  }

  /**
   * Checks that these transactions can run only one after another, in this order, and ends them.
   */
  void runInOrder(int... numbers) {
    for (int next = 0; next < numbers.length; next++) {
      for (int i = next; i < numbers.length; i++) {
        if (advance(numbers[i]) != (i == next)) {
          throw new AssertionError("T" + numbers[next] + " should be the next to run, alone");
        }
      }
      end(numbers[next]);
    }
  }

  /** Moves one of these transactions at random. A blocked one moves only to cancel. */
  void step(Random random, List<Integer> numbers, double cancelling) {
    Player player = players.get(numbers.get(random.nextInt(numbers.size())));
    if (player.hasEnded()) {
      return;
    } else if (random.nextDouble() < cancelling) {
      if (player instanceof StagedCall call) {
        call.cancel();
      } else {
        player.end();
      }
    } else if (player.holdsKeys() && random.nextBoolean()) {
      player.advance();
      player.end();
    } else if (player.isBlocked()) {
      return;
    } else {
      player.advance();
    }
    check();
  }

  /** Plays on in a random order, with some cancelling, until everybody has ended. */
  void playOut(Random random, double cancelling) {
    List<Integer> numbers = new ArrayList<>(players.keySet());
    while (!live.isEmpty()) {
      numbers.removeIf(number -> players.get(number).hasEnded());
      step(random, numbers, cancelling);
    }
    engine.forEachLive(
        entry -> {
          throw new AssertionError("All have ended, but an entry is still live");
        });
  }

  static boolean conflict(Keys left, Keys right) {
    return IntStream.range(0, left.size())
        .anyMatch(
            own -> {
              int theirs = right.positionOf(left.idAt(own));
              return theirs >= 0
                  && (left.isWriteAt(own)
                      || right.isWriteAt(theirs)
                      || left.isAccumulateAt(own) != right.isAccumulateAt(theirs));
            });
  }

  private Stage admit(int number, Player player) {
    if (ranked && player instanceof StagedClaim claim) {
      claim.setId(number + 1);
    }
    player.arrivedAt = ++steps;
    players.put(number, player);
    live.add(player);
    check();
    return this;
  }

  private void check() {
    steps++;
    live.removeIf(Player::hasEnded);
    for (Player player : live) {
      if (player.isBlocked()) {
        player.firstWaitedAt = Math.min(player.firstWaitedAt, steps);
        if (live.stream().noneMatch(other -> areRivals(player, other))) {
          throw new AssertionError(name(player) + " is blocked, and has no rival");
        }
      } else if (player.holdsKeys() && !player.seenHolding) {
        player.seenHolding = true;
        checkStart(player);
      }
    }
    if (!live.isEmpty() && live.stream().allMatch(Player::isBlocked)) {
      throw new AssertionError("Deadlock of " + live.stream().map(this::name).toList());
    }
  }

  private void checkStart(Player player) {
    for (Player other : live) {
      if (other.holdsKeys() && areRivals(player, other)) {
        throw new AssertionError(name(player) + " runs beside " + name(other));
      } else if (!ranked && other.firstWaitedAt < player.arrivedAt && areRivals(player, other)) {
        throw new AssertionError(name(player) + " has passed " + name(other));
      }
    }
  }

  private static boolean areRivals(Player one, Player other) {
    return one != other && one.uses.conflictsWith(other.uses);
  }

  private String name(Player player) {
    return players.entrySet().stream()
        .filter(numbered -> numbered.getValue() == player)
        .map(numbered -> "T" + numbered.getKey() + " " + player.uses)
        .findFirst()
        .orElseThrow();
  }
}
