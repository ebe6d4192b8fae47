package io.qcc.cluster;

/** A trap of Ratis, which tests in other packages open by taking its cure away. */
public enum Trap {
  NONE,
  /** Ratis lets a read pass calls that are still being applied, behind an entry of its own. */
  STALE_READS,
  /** Ratis forgets the requests that it has answered. */
  FORGOTTEN_RETRIES;

  public ClusterNode.Builder open(ClusterNode.Builder node) {
    return this == STALE_READS ? node.withoutReadBarrier() : node;
  }

  public ClusterClient.Builder open(ClusterClient.Builder client) {
    return this == FORGOTTEN_RETRIES ? client.withoutBatchIds() : client;
  }
}
