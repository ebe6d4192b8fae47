package io.qcc.bench;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.Contender;
import io.qcc.bench.compare.JmhContender;
import io.qcc.bench.compare.ProgramContender;
import io.qcc.bench.compare.Release;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Each of QCC's contenders in other comparisons, beside itself on an earlier release. */
final class ReleaseSuite {
  private static final double TARGET = 0.95;

  private final Release release;
  private final List<Comparison> all = new ArrayList<>();
  private final Set<Contender> seen = new HashSet<>();

  private ReleaseSuite(Release release) {
    this.release = release;
  }

  /** The originals must use only what the release has. Work that they repeat is compared once. */
  static List<Comparison> comparisons(Release release, List<Comparison> originals, int cores) {
    ReleaseSuite suite = new ReleaseSuite(release);
    for (Comparison original : originals) {
      suite.add(original.id(), original.work(), original.subject());
    }
    for (Comparison original : originals) {
      for (Contender peer : original.peers()) {
        if (peer.name().startsWith("QCC")) {
          String variant = peer.name().substring("QCC".length()).replaceAll("\\W+", "-");
          suite.add(original.id() + variant, original.work() + "; but " + peer.name(), peer);
        }
      }
    }
    String arguments = cores + " 1000";
    suite.all.add(
        new Comparison(
                "release-sim", "qcc sim " + arguments, ProgramContender.sim("QCC", arguments))
            .against(
                ProgramContender.sim("the earlier release", release.jar().toString(), arguments),
                TARGET));
    return suite.all;
  }

  /** A program is left out, since each has a JMH contender that does the same work. */
  private void add(String id, String work, Contender contender) {
    if (contender instanceof JmhContender fork && seen.add(fork.named("QCC"))) {
      all.add(
          new Comparison("release-" + id, work, fork.named("QCC"))
              .against(fork.named("the earlier release").on(release), TARGET));
    }
  }
}
