package io.qcc.cluster;

import java.net.InetSocketAddress;
import java.util.List;

/** The members of a cluster, and their digests at one position of the log. Immutable. */
public final class ClusterStatus {
  private final List<Node> nodes;

  ClusterStatus(List<Node> nodes) {
    this.nodes = List.copyOf(nodes);
  }

  /** {@return the members, in the order of their ids} */
  public List<Node> nodes() {
    return nodes;
  }

  @Override
  public String toString() {
    return nodes.toString();
  }

  /** What a member is doing. */
  public enum Role {
    /** It orders the calls. */
    LEADER,
    /** It copies the leader's log, or waits for there to be a leader. */
    FOLLOWER,
    /** It has not answered. */
    DOWN
  }

  /** One member. */
  public static final class Node {
    private final String id;
    private final InetSocketAddress address;
    private final Role role;
    private final long position;
    private final String digest;

    Node(String id, InetSocketAddress address, Role role, long position, String digest) {
      this.id = id;
      this.address = address;
      this.role = role;
      this.position = position;
      this.digest = digest;
    }

    /** {@return its id} */
    public String id() {
      return id;
    }

    /** {@return the address at which the others reach it} */
    public InetSocketAddress address() {
      return address;
    }

    /** {@return its role} */
    public Role role() {
      return role;
    }

    /**
     * {@return the position of its digest} With no digest it is how far the node has come, which is
     * -1 if it is down or has applied nothing.
     */
    public long position() {
      return position;
    }

    /** {@return the digest of its rows, or the empty string if it gave none in time} */
    public String digest() {
      return digest;
    }

    @Override
    public String toString() {
      return (id + " " + Addresses.format(address) + " " + role + " " + position + " " + digest)
          .strip();
    }
  }
}
