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
import java.util.List;
import java.util.Map;
import org.apache.ratis.proto.RaftProtos.CommitInfoProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/** What one node says of itself and of the members, with no word from the others. */
record NodeInfo(
    String id, boolean isLeader, long position, long clockMillis, List<Member> members) {
  /** A member, and the last position that it is known to have committed, or -1. */
  record Member(String id, String address, long committed) {
    RaftPeer peer() {
      return Addresses.peer(id, address);
    }
  }

  static NodeInfo of(RaftServer.Division node, long position) {
    Map<String, Long> committed = new HashMap<>();
    for (CommitInfoProto info : node.getCommitInfos()) {
      committed.put(info.getServer().getId().toStringUtf8(), info.getCommitIndex());
    }
    List<Member> members = new ArrayList<>();
    for (RaftPeer peer : node.getRaftConf().getCurrentPeers()) {
      String id = peer.getId().toString();
      members.add(new Member(id, peer.getAddress(), committed.getOrDefault(id, -1L)));
    }
    members.sort(Comparator.comparing(Member::id));
    return new NodeInfo(
        node.getId().toString(),
        node.getInfo().isLeaderReady(),
        position,
        System.currentTimeMillis(),
        members);
  }

  static NodeInfo from(ByteString reply) {
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(Wire.body(reply, 0)))) {
      List<Member> members = new ArrayList<>();
      for (int left = in.readUnsignedShort(); left > 0; left--) {
        members.add(new Member(in.readUTF(), in.readUTF(), in.readLong()));
      }
      return new NodeInfo(in.readUTF(), in.readBoolean(), in.readLong(), in.readLong(), members);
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
    out.writeBoolean(isLeader);
    out.writeLong(position);
    out.writeLong(clockMillis);
    return Wire.of(Wire.OK, bytes.toByteArray());
  }

  boolean hasMember(String id) {
    return members.stream().anyMatch(member -> member.id.equals(id));
  }
}
