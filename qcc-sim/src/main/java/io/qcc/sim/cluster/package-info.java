/**
 * Transfers on a cluster of processes on this machine. {@link io.qcc.sim.cluster.LocalCluster} owns
 * the processes, {@link io.qcc.sim.cluster.LeaderKiller} kills them, and {@link
 * io.qcc.sim.cluster.ClusterTransfers} checks that no acknowledged transfer was lost or repeated.
 */
@NullMarked
package io.qcc.sim.cluster;

import org.jspecify.annotations.NullMarked;
