package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Takes the real protocol through a schedule on one thread, a step at a time. Transaction n has the
 * nth id. Every start is checked against those that are running.
 */
final class Stage {
  final Engine engine = new Engine(256, 0, 0, Wait.FOREVER);
  private final List<Player> players = new ArrayList<>();

  Stage(int count) {
    for (int i = 0; i < count; i++) {
      players.add(new Player());
    }
  }

  /** Pushes entries on a key's queue, the oldest first, as in {@code "4W 5R"}. */
  Stage push(char key, String entries) {
    for (String entry : entries.split(" ")) {
      players.get(entry.charAt(0) - '0').push(key, entry.charAt(1) == 'W');
    }
    return this;
  }

  /** Lets a transaction go as far as it can, and returns whether it runs. */
  boolean advance(int number) {
    Player player = players.get(number);
    if (player.claim.isRunning()) {
      return true;
    }
    if (player.protocol.advance(player.claim, (DeclaredKeys) player.keys) != null) {
      return false;
    }
    for (Player other : players) {
      assertThat(other != player && other.claim.isRunning() && conflict(other.keys, player.keys))
          .as("T%d runs beside T%d", number, players.indexOf(other))
          .isFalse();
    }
    return true;
  }

  /** Finishes a transaction, or cancels it if it has not started. */
  void end(int number) {
    players.get(number).protocol.release();
  }

  /** Plays on in a random order, with some cancelling, and fails if not everybody ends. */
  void playOut(Random random, double cancelling) {
    for (int step = 0; step < 10_000; step++) {
      int number = random.nextInt(players.size());
      Claim claim = players.get(number).claim;
      if (claim.isRunning() || random.nextDouble() < cancelling) {
        end(number);
      } else if (!claim.isDone()) {
        advance(number);
      }
      if (players.stream().allMatch(player -> player.claim.isDone())) {
        return;
      }
    }
    throw new AssertionError("Deadlock");
  }

  static boolean conflict(Keys left, Keys right) {
    return IntStream.range(0, left.size())
        .anyMatch(
            own -> {
              int theirs = right.positionOf(left.idAt(own));
              return theirs >= 0 && (left.isWriteAt(own) || right.isWriteAt(theirs));
            });
  }

  private final class Player {
    final Keys keys = Keys.create();
    final Protocol protocol = new Protocol(engine);
    final Claim claim = protocol.push((DeclaredKeys) keys, KeyDetails.NONE, engine.context());

    Player() {
      claim.id(engine.lastId);
    }

    void push(long key, boolean write) {
      keys.add(key, write);
      Entry entry = engine.queues.push(claim, key, write ? Mode.WRITE : Mode.READ);
      protocol.walks.startAt(entry.livePrev(), claim);
    }
  }
}
