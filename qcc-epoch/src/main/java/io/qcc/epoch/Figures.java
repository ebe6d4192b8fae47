package io.qcc.epoch;

import java.util.Optional;

/** Hidden, since a public record could never gain a figure. */
record Figures(long backlog, long reclaimed, Optional<Stall> oldestReader) implements EpochStats {}
