package io.qcc.bench.compare;

import java.time.Duration;

/** How long each contender warms up, and how many turns of what length it then takes. */
public record Pace(Duration warmup, int turns, Duration turn) {}
