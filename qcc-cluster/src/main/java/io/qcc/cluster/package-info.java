/**
 * A store that is replicated by Raft. Start from {@link io.qcc.cluster.ClusterNode} and {@link
 * io.qcc.cluster.ClusterClient}. Put it on the class path, since Apache Ratis's jars split
 * packages.
 */
@NullMarked
package io.qcc.cluster;

import org.jspecify.annotations.NullMarked;
