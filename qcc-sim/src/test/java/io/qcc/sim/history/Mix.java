package io.qcc.sim.history;

import java.util.List;

/** What the clients of a torture do. The small mixes reach paths that the others switch off. */
enum Mix {
  READS_AND_WRITES(6, 5_000, false, false, Way.BLOCKING),
  MODES(6, 3_000, true, false, Way.BLOCKING),
  RANGES(6, 2_000, true, true, Way.BLOCKING),
  ASYNC(4, 2_000, true, false, Way.ALL),
  EVERYTHING(4, 2_000, true, true, Way.ALL),
  CROWDS(48, 100, true, true, Way.ALL);

  /** The ways to run a transaction. */
  enum Way {
    CALL,
    TIMED,
    STEPS,
    OPPORTUNISTIC,
    ORDERED,
    CALL_ASYNC,
    COMPOSE_ASYNC;

    static final List<Way> BLOCKING = List.of(CALL, TIMED, STEPS, OPPORTUNISTIC);
    static final List<Way> ALL = List.of(values());
  }

  final int clients;
  final int callsEach;
  final boolean accumulates;
  final boolean hasRanges;
  final List<Way> ways;

  Mix(int clients, int callsEach, boolean accumulates, boolean hasRanges, List<Way> ways) {
    this.clients = clients;
    this.callsEach = callsEach;
    this.accumulates = accumulates;
    this.hasRanges = hasRanges;
    this.ways = ways;
  }
}
