package io.qcc.bench.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;

/** QCC on some work, beside its peers. */
public final class Comparison {
  private final String id;
  private final String work;
  private final List<Contender> contenders = new ArrayList<>();
  private final List<Double> targets = new ArrayList<>();

  private boolean lowerTail;
  private int warmupDivisor = 1;
  private int turnDivisor = 1;
  private double medianLimit = Double.NaN;
  private Callable<String> note = () -> "";

  public Comparison(String id, String work, Contender subject) {
    this.id = id;
    this.work = work;
    against(subject);
  }

  public String id() {
    return id;
  }

  public String work() {
    return work;
  }

  public Contender subject() {
    return contenders.get(0);
  }

  public List<Contender> peers() {
    return List.copyOf(contenders.subList(1, contenders.size()));
  }

  public Comparison against(Contender peer) {
    return against(peer, Double.NaN);
  }

  /** Adds a peer, and the ratio of throughputs that QCC is meant to reach against it. */
  public Comparison against(Contender peer, double target) {
    contenders.add(peer);
    targets.add(target);
    return this;
  }

  /** Adds a further figure to the description, once the comparison has run. */
  public Comparison noting(Callable<String> figure) {
    note = () -> "; " + figure.call();
    return this;
  }

  /** Halves each contender's warm-up, for one of many comparisons. */
  public Comparison withShortWarmup() {
    warmupDivisor = 2;
    return this;
  }

  /** Cuts each turn to a quarter, for one of many comparisons whose mean is the result. */
  public Comparison withShortTurns() {
    turnDivisor = 4;
    return this;
  }

  /** Makes it a target that QCC's p99 is below each peer's. */
  public Comparison withLowerTail() {
    lowerTail = true;
    return this;
  }

  /** Makes it a target that QCC's p50 is at most so many times the first peer's. */
  public Comparison withMedianAtMost(double times) {
    medianLimit = times;
    return this;
  }

  public boolean hasTarget() {
    return lowerTail || Double.isFinite(medianLimit) || targets.stream().anyMatch(Double::isFinite);
  }

  public Outcome run(Pace pace) throws Exception {
    Pace own =
        new Pace(
            pace.warmup().dividedBy(warmupDivisor),
            pace.turns(),
            pace.turn().dividedBy(turnDivisor));
    List<Contender.Entrant> entrants = new ArrayList<>();
    for (Contender contender : contenders) {
      entrants.add(contender.start(own));
    }
    for (int turn = 0; turn < pace.turns(); turn++) {
      for (Contender.Entrant entrant : entrants) {
        entrant.takeTurn();
      }
    }
    List<Sample> subject = entrants.get(0).finish();
    List<Outcome.Line> lines = new ArrayList<>();
    for (int i = 0; i < entrants.size(); i++) {
      List<Sample> samples = i == 0 ? subject : entrants.get(i).finish();
      lines.add(Outcome.Line.of(contenders.get(i).name(), samples, subject, targets.get(i)));
    }
    boolean isLowest =
        lines.stream().skip(1).allMatch(peer -> lines.get(0).p99Micros() < peer.p99Micros());
    String verdict = !lowerTail ? "" : "; a lower p99 " + (isLowest ? "met" : "MISSED");
    return new Outcome(id, work + note.call() + verdict + medianVerdict(lines), lines);
  }

  private String medianVerdict(List<Outcome.Line> lines) {
    if (Double.isNaN(medianLimit)) {
      return "";
    }
    double times = lines.get(0).p50Micros() / lines.get(1).p50Micros();
    return String.format(
        Locale.ROOT,
        "; p50 is %.2fx the peer's, at most %.2f %s",
        times,
        medianLimit,
        times <= medianLimit ? "met" : "MISSED");
  }
}
