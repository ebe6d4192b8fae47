package io.qcc.sim.history;

import io.qcc.sim.workload.Faults;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Checks that those of one thread's calls that conflict took effect in the order of the calls. */
final class CallOrderChecker {
  private CallOrderChecker() {}

  static void check(List<Trace> calls, Faults faults) {
    Map<Integer, Integer> highestMade = new HashMap<>();
    Map<Integer, Integer> highestObserved = new HashMap<>();
    for (Trace call : calls) {
      for (int i = 0; i < call.size(); i++) {
        int row = call.row(i);
        int seen = call.seen()[i];
        if ((call.observes(i) && seen < highestMade.getOrDefault(row, 0))
            || (call.changes(i) && seen < highestObserved.getOrDefault(row, 0))) {
          faults.add(call + " overtook an earlier call, since it met " + call.describe(i));
        }
        if (call.observes(i)) {
          highestObserved.merge(row, seen, Math::max);
        }
        if (call.changes(i)) {
          highestMade.merge(row, seen + 1, Math::max);
        }
      }
    }
  }
}
