package io.qcc.cluster;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.exceptions.ServerNotReadyException;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/** A client's requests that concern the members themselves. Thread-safe. */
final class ClusterAdmin {
  private static final long INFO_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Router router;

  ClusterAdmin(Router router) {
    this.router = router;
  }

  ClusterStatus status() {
    long deadline = router.newDeadline();
    while (true) {
      Router.Leader leader = router.findLeader(deadline, () -> {});
      if (leader == null) {
        return statusWithNoLeader();
      }
      CompletableFuture<ByteString> attempt =
          leader.link().write(Wire.of(Wire.TAKE_DIGEST), NodeLink.newCallId());
      ByteString reply = router.await(leader.link(), attempt, deadline, () -> {});
      if (reply != null) {
        long position = Wire.number(reply, 0);
        List<NodeInfo.Member> members = leader.info().members();
        return statusOf(
            members,
            leader.info().id(),
            position,
            DigestPoll.gather(router.links, members, position, router.newDeadline()));
      }
    }
  }

  void add(RaftPeer peer, long deadline) {
    NodeInfo said = awaitInfo(peer, deadline);
    change(
        deadline,
        members -> {
          for (RaftPeer member : members) {
            boolean hasId = member.getId().equals(peer.getId());
            if (hasId != member.getAddress().equals(peer.getAddress())) {
              throw new IllegalArgumentException(
                  member.getId() + " at " + member.getAddress() + " is a member. Remove it first");
            } else if (hasId) {
              return members;
            }
          }
          if (said != null) {
            refuseStranger(peer, said, members);
          }
          return Stream.concat(members.stream(), Stream.of(peer)).toList();
        });
  }

  boolean remove(String id, long deadline) {
    AtomicBoolean wasMember = new AtomicBoolean();
    change(
        deadline,
        members -> {
          List<RaftPeer> rest =
              members.stream().filter(member -> !member.getId().toString().equals(id)).toList();
          if (rest.isEmpty()) {
            throw new IllegalArgumentException(id + " is the last member, and cannot be removed");
          }
          wasMember.compareAndSet(false, rest.size() < members.size());
          return rest;
        });
    return wasMember.get();
  }

  /** Returns null for a node that waits to join, which Ratis keeps from saying more. */
  private @Nullable NodeInfo awaitInfo(RaftPeer peer, long deadline) {
    while (!router.isOver(deadline)) {
      CompletableFuture<NodeInfo> answer = router.links.to(peer.getAddress()).info();
      try {
        if (Threads.await(Threads.endOf(answer), deadline - System.nanoTime())) {
          return Threads.resultOf(answer);
        }
      } catch (CompletionException e) {
        if (e.getCause() instanceof ServerNotReadyException) {
          return null;
        }
      }
      Threads.sleep(Router.POLL_NANOS);
    }
    throw new ClusterUnavailableException(
        peer.getId()
            + " has not answered at "
            + peer.getAddress()
            + ": start it with join() or --join",
        false,
        null);
  }

  /** Ratis follows any leader that reaches it, and so would overwrite another cluster's log. */
  private static void refuseStranger(RaftPeer peer, NodeInfo said, List<RaftPeer> members) {
    String node = "The node at " + peer.getAddress();
    List<String> ours = members.stream().map(RaftPeer::getAddress).toList();
    if (!said.id().equals(peer.getId().toString())) {
      throw new IllegalArgumentException(node + " is " + said.id() + ", not " + peer.getId());
    } else if (!said.members().isEmpty()
        && said.members().stream().noneMatch(member -> ours.contains(member.address()))) {
      throw new IllegalArgumentException(
          node + " belongs to another cluster. Start it on an empty folder, with join() or --join");
    }
  }

  /** Even a change to the same members is sent, since an earlier one may not be committed yet. */
  private void change(long deadline, UnaryOperator<List<RaftPeer>> edit) {
    for (boolean wasSent = false; ; wasSent = true) {
      Router.Leader leader = findLeader(deadline, wasSent);
      List<RaftPeer> members = leader.info().members().stream().map(NodeInfo.Member::peer).toList();
      CompletableFuture<Void> attempt = send(leader.link(), members, edit.apply(members));
      if (Threads.await(Threads.endOf(attempt), deadline - System.nanoTime())) {
        try {
          attempt.getNow(null);
          return;
        } catch (CompletionException e) {
          router.failed(leader.link(), Threads.unwrap(e));
        }
      }
    }
  }

  /** Ratis's call blocks for a whole time-out of its own, so it gets a thread. */
  private static CompletableFuture<Void> send(
      NodeLink link, List<RaftPeer> members, List<RaftPeer> wanted) {
    return CompletableFuture.runAsync(
        () -> {
          try {
            link.changeMembers(members, wanted);
          } catch (IOException e) {
            throw new CompletionException(e);
          }
        },
        task -> Threads.named("qcc-client-members").newThread(task).start());
  }

  private Router.Leader findLeader(long deadline, boolean wasSent) {
    Router.Leader leader = router.findLeader(deadline, () -> {});
    if (leader == null) {
      throw wasSent
          ? router.unavailable("The change of members has not ended", true)
          : router.unavailable(false);
    }
    return leader;
  }

  private ClusterStatus statusWithNoLeader() {
    ClusterStatus status = statusOf(router.members(), "", -1, Map.of());
    if (status.nodes().stream().allMatch(node -> node.role() == ClusterStatus.Role.DOWN)) {
      throw router.unavailable(false);
    }
    return status;
  }

  private ClusterStatus statusOf(
      List<NodeInfo.Member> members, String leader, long position, Map<String, String> digests) {
    List<ClusterStatus.Node> nodes = new ArrayList<>();
    for (NodeInfo.Member member : members) {
      String digest = digests.getOrDefault(member.id(), "");
      ClusterStatus.Role role =
          member.id().equals(leader) ? ClusterStatus.Role.LEADER : ClusterStatus.Role.FOLLOWER;
      long reached = position;
      if (digest.isEmpty()) {
        CompletableFuture<NodeInfo> info = router.links.to(member.address()).info();
        boolean isUp = Threads.await(Threads.endOf(info), INFO_NANOS) && Threads.hasSucceeded(info);
        role = isUp ? role : ClusterStatus.Role.DOWN;
        reached = isUp ? Threads.resultOf(info).position() : -1;
      }
      InetSocketAddress address = Addresses.resolve(Addresses.parse(member.address()));
      nodes.add(new ClusterStatus.Node(member.id(), address, role, reached, digest));
    }
    return new ClusterStatus(nodes);
  }
}
