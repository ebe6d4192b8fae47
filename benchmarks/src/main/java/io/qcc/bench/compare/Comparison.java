package io.qcc.bench.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** QCC on some work, beside its peers. */
public final class Comparison {
  private final String id;
  private final String work;
  private final List<Contender> contenders = new ArrayList<>();
  private final List<Double> targets = new ArrayList<>();

  private boolean lowerTail;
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

  /** Makes it a target that QCC's p99 is below each peer's. */
  public Comparison withLowerTail() {
    lowerTail = true;
    return this;
  }

  public boolean hasTarget() {
    return lowerTail || targets.stream().anyMatch(Double::isFinite);
  }

  public Outcome run(Pace pace) throws Exception {
    List<Contender.Entrant> entrants = new ArrayList<>();
    for (Contender contender : contenders) {
      entrants.add(contender.start(pace));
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
    return new Outcome(id, work + note.call() + verdict, lines);
  }
}
