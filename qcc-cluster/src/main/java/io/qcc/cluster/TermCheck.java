package io.qcc.cluster;

import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Confirms, beside a read, that no later leader had been elected when the read began.
 *
 * <p>Ratis's ReadIndex asks a majority only once for each commit index. So a leader that is cut off
 * goes on granting reads after its successor has acknowledged writes. But such a write would have
 * left a later term on a majority. If the leader and a majority of its present members, all asked
 * after the read began, know no later term, then there was none, and the read index of any leader
 * of this term or a later one covers all that had been acknowledged.
 */
final class TermCheck {
  private final NodeInfo leader;
  private final CompletableFuture<Boolean> verdict = new CompletableFuture<>();

  // These are guarded by this object.
  private final Set<String> agreeing = new HashSet<>();
  private int unanswered;

  private TermCheck(NodeInfo leader) {
    this.leader = leader;
    this.unanswered = leader.members().size();
  }

  /** Returns a future that is false if the leader, or the members, must be looked up again. */
  @SuppressWarnings("FutureReturnValueIgnored") // Each answer goes into the verdict.
  static CompletableFuture<Boolean> start(NodeLinks links, Router.Leader leader) {
    TermCheck check = new TermCheck(leader.info());
    for (NodeInfo.Member member : leader.info().members()) {
      boolean leads = member.id().equals(leader.info().id());
      CompletableFuture<NodeInfo> answer =
          leads ? leader.link().freshInfo() : links.to(member.address()).freshInfoUnlessDown();
      answer.whenComplete((info, failure) -> check.count(member.id(), info));
    }
    return check.verdict;
  }

  private synchronized void count(String id, @Nullable NodeInfo info) {
    unanswered--;
    boolean agrees = info != null && info.id().equals(id) && info.term() <= leader.term();
    if (id.equals(leader.id()) && !(agrees && hasSameMembers(Objects.requireNonNull(info)))) {
      verdict.complete(false);
    } else if (agrees) {
      agreeing.add(id);
    }
    if (agreeing.contains(leader.id()) && agreeing.size() > leader.members().size() / 2) {
      verdict.complete(true);
    } else if (unanswered == 0) {
      verdict.complete(false);
    }
  }

  /** During a change of members a majority of the new ones alone would prove nothing. */
  private boolean hasSameMembers(NodeInfo now) {
    return !now.isChangingMembers() && now.memberIds().equals(leader.memberIds());
  }
}
