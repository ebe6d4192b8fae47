package io.qcc.cluster;

import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/** Gathers the members' digests at one position. */
final class DigestPoll {
  private static final long SILENT_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final NodeLink link;
  private final Message question;
  private CompletableFuture<ByteString> answer;
  private long askedNanos = System.nanoTime();

  private DigestPoll(NodeLink link, long position) {
    this.link = link;
    this.question = Wire.of(Wire.DIGEST_AT, position);
    this.answer = link.ask(question);
  }

  /** Returns digests by id. It waits for members that are behind, but not for silent ones. */
  static Map<String, String> gather(
      NodeLinks links, List<NodeInfo.Member> members, long position, long deadline) {
    Map<String, DigestPoll> polls = new HashMap<>();
    members.forEach(m -> polls.put(m.id(), new DigestPoll(links.to(m.address()), position)));
    Map<String, String> digests = new TreeMap<>();
    while (!polls.isEmpty() && !Threads.isPast(deadline)) {
      Threads.sleep(Router.POLL_NANOS / 2);
      polls.entrySet().removeIf(poll -> poll.getValue().isOver(poll.getKey(), digests));
    }
    return digests;
  }

  private boolean isOver(String id, Map<String, String> digests) {
    if (!Threads.hasSucceeded(answer)) {
      return answer.isCompletedExceptionally() || Threads.isPast(askedNanos + SILENT_NANOS);
    } else if (Wire.kind(Threads.resultOf(answer)) == Wire.TRY_AGAIN) {
      askedNanos = System.nanoTime();
      answer = link.ask(question);
      return false;
    }
    String digest = new String(Wire.body(Threads.resultOf(answer), 0), StandardCharsets.UTF_8);
    if (!digest.isEmpty()) {
      digests.put(id, digest);
    }
    return true;
  }
}
