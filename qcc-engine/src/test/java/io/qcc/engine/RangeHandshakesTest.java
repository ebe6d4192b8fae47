package io.qcc.engine;

import static io.qcc.engine.Race.check;
import static io.qcc.engine.Race.race;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Races of the steps by which ranges and keys find each other, and snapshots their changes. */
@ModelChecked
class RangeHandshakesTest {
  private final Declaration key = Declaration.of("Wx3");
  private final Declaration range = Declaration.of("Wx2-5");

  /** With no lane the key is on a list, and with one it has a seat. */
  @ParameterizedTest(name = "{0} lanes")
  @ValueSource(ints = {0, 1})
  void aKeySeesTheAnnouncementOrIsFoundByTheScan(int lanes) {
    check(() -> eitherFindsTheOther(new Engine(1, lanes, 0, Wait.FOREVER), key, range));
  }

  @ParameterizedTest(name = "{0}")
  @ValueSource(strings = {"Wx3", "Rx3-4"})
  void inAStripeThatIsReadyARangeAndItsRivalCannotBothMiss(String uses) {
    Declaration rival = Declaration.of(uses);
    check(
        () -> {
          Engine engine = new Engine(1, 0, 0, Wait.FOREVER);
          Pusher earlier = new Pusher(engine, range);
          earlier.push();
          earlier.protocol.release();
          return eitherFindsTheOther(engine, rival, range);
        });
  }

  @Test
  void aSecondRangeDoesNotRelyOnAScanThatHasNotEnded() {
    Declaration reading = Declaration.of("Rx2-5");
    check(
        () -> {
          Engine engine = new Engine(1, 0, 0, Wait.FOREVER);
          new Pusher(engine, key).push();
          Pusher first = new Pusher(engine, reading);
          Pusher second = new Pusher(engine, reading);
          return race(first::pushAndLook, second::pushAndLook)
              .then(() -> first.foundRival && second.foundRival);
        });
  }

  /** Where the snapshot has the range, its announcement is part of the race. */
  @ParameterizedTest(name = "{0} against a snapshot of {1}")
  @CsvSource({"Wx2-5, Rx3", "Ax3, Rx2-5"})
  void aSnapshotSeesAChangeOrIsInvalid(String changed, String observed) {
    Declaration change = Declaration.of(changed);
    DeclaredKeys reads = Declaration.of(observed).keys;
    check(
        () -> {
          Engine engine = engineThatRecordsChanges();
          Pusher writer = new Pusher(engine, change);
          writer.push();
          writer.protocol.advance(writer.claim, change.keys);
          KeySnapshot snapshot = new KeySnapshot(engine.versions);
          boolean[] writtenAndSeen = new boolean[2];
          return race(
                  () -> {
                    writtenAndSeen[0] = true;
                    writer.protocol.release();
                  },
                  () -> {
                    snapshot.take(reads);
                    writtenAndSeen[1] = writtenAndSeen[0];
                  })
              .then(() -> writtenAndSeen[1] || !snapshot.isValid(reads));
        });
  }

  @Test
  void aChangeIsRecordedBeforeItsClaimIsDone() {
    DeclaredKeys reads = Declaration.of("Rx3-4").keys;
    check(
        () -> {
          Engine engine = engineThatRecordsChanges();
          KeySnapshot snapshot = new KeySnapshot(engine.versions);
          snapshot.take(reads);
          Pusher writer = new Pusher(engine, range);
          writer.push();
          writer.protocol.advance(writer.claim, range.keys);
          boolean[] stale = new boolean[1];
          return race(
                  writer.protocol::release,
                  () -> stale[0] = writer.claim.isDone() && snapshot.isValid(reads))
              .then(() -> !stale[0]);
        });
  }

  /** Makes an engine as it is after a first snapshot of a key. */
  private static Engine engineThatRecordsChanges() {
    Engine engine = new Engine(1, 0, 0, Wait.FOREVER);
    engine.versions.rangeChanges();
    return engine;
  }

  private static Race eitherFindsTheOther(Engine engine, Declaration one, Declaration other) {
    Pusher first = new Pusher(engine, one);
    Pusher second = new Pusher(engine, other);
    return race(first::push, second::push)
        .then(
            () -> {
              first.look();
              second.look();
              return first.foundRival || second.foundRival;
            });
  }

  /** Keys with their details, which all interleavings share. */
  private record Declaration(DeclaredKeys keys, KeyDetails details) {
    static Declaration of(String uses) {
      DeclaredKeys keys = KeyNotation.of(uses).declared();
      KeyDetails details = keys.details();
      // A change is recorded exactly only if the region of its keys has been made.
      details.keyRegion();
      return new Declaration(keys, details);
    }
  }

  private static final class Pusher {
    final Protocol protocol;
    private final Declaration declared;
    private final ThreadContext context;
    Claim claim;
    boolean foundRival;

    Pusher(Engine engine, Declaration declared) {
      this.declared = declared;
      this.context = new ThreadContext(engine, Thread.currentThread());
      this.protocol = context.protocol;
    }

    void push() {
      claim = protocol.push(declared.keys, declared.details, context);
    }

    void pushAndLook() {
      push();
      look();
    }

    void look() {
      Walks walks = protocol.walks;
      for (Entry from = walks.current(); from != null; from = walks.current()) {
        foundRival |= from.firstRival(claim, declared.keys, declared.details) != null;
        walks.moveTo(null);
      }
    }
  }
}
