package io.qcc.cluster;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.ratis.proto.RaftProtos.CommitInfoProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/** What one node says of itself and of the members, with no word from the others. */
record NodeInfo(
    String id,
    long term,
    boolean isLeader,
    boolean isChangingMembers,
    long position,
    long snapshotPosition,
    long clockMillis,
    List<Member> members) {
  /** A member, and the last position that it is known to have committed, or -1. */
  record Member(String id, String address, long committed) {
    RaftPeer peer() {
      return Addresses.peer(id, address);
    }
  }

  static NodeInfo of(RaftServer.Division node, long position, long snapshotPosition) {
    Map<String, Long> committed = new HashMap<>();
    for (CommitInfoProto info : node.getCommitInfos()) {
      committed.put(info.getServer().getId().toStringUtf8(), info.getCommitIndex());
    }
    List<Member> members = new ArrayList<>();
    RaftConfiguration conf = node.getRaftConf();
    for (RaftPeer peer : conf.getCurrentPeers()) {
      String id = peer.getId().toString();
      members.add(new Member(id, peer.getAddress(), committed.getOrDefault(id, -1L)));
    }
    members.sort(Comparator.comparing(Member::id));
    return new NodeInfo(
        node.getId().toString(),
        node.getInfo().getCurrentTerm(),
        node.getInfo().isLeaderReady() && hasQuorum(node, members),
        !conf.getPreviousPeers().isEmpty(),
        position,
        snapshotPosition,
        System.currentTimeMillis(),
        members);
  }

  static NodeInfo from(ByteString reply) {
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(Wire.body(reply, 0)))) {
      List<Member> members = new ArrayList<>();
      for (int left = in.readUnsignedShort(); left > 0; left--) {
        members.add(new Member(in.readUTF(), in.readUTF(), in.readLong()));
      }
      return new NodeInfo(
          in.readUTF(),
          in.readLong(),
          in.readBoolean(),
          in.readBoolean(),
          in.readLong(),
          in.readLong(),
          in.readLong(),
          members);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Message toReply() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeShort(members.size());
    for (Member member : members) {
      out.writeUTF(member.id);
      out.writeUTF(member.address);
      out.writeLong(member.committed);
    }
    out.writeUTF(id);
    out.writeLong(term);
    out.writeBoolean(isLeader);
    out.writeBoolean(isChangingMembers);
    out.writeLong(position);
    out.writeLong(snapshotPosition);
    out.writeLong(clockMillis);
    return Wire.of(Wire.OK, bytes.toByteArray());
  }

  List<String> memberIds() {
    return members.stream().map(Member::id).toList();
  }

  /**
   * Ratis's leader checks for a quorum only when idle, so it never steps down while clients write
   * to it. They stop once it no longer claims to lead.
   */
  private static boolean hasQuorum(RaftServer.Division node, List<Member> members) {
    Set<String> heard = new HashSet<>(Set.of(node.getId().toString()));
    node.getInfo().getRoleInfoProto().getLeaderInfo().getFollowerInfoList().stream()
        .filter(follower -> follower.getLastRpcElapsedTimeMs() <= RatisSettings.MAX_ELECTION_MILLIS)
        .forEach(follower -> heard.add(follower.getId().getId().toStringUtf8()));
    return members.stream().filter(member -> heard.contains(member.id)).count()
        > members.size() / 2;
  }
}
