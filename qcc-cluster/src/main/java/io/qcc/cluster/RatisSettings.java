package io.qcc.cluster;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.ratis.client.RaftClientConfigKeys;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.server.RaftServerConfigKeys.Log;
import org.apache.ratis.server.RaftServerConfigKeys.Read;
import org.apache.ratis.server.RaftServerConfigKeys.Rpc;
import org.apache.ratis.util.ExitUtils;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;
import org.jspecify.annotations.Nullable;

/** Every setting in which a cluster departs from Ratis's defaults, and why. */
final class RatisSettings {
  static final long MAX_ELECTION_MILLIS = 1_500;

  private static final String NETTY = "org.apache.ratis.thirdparty.io.netty.";

  /** Ratis's gRPC prints through the JDK's logging, which holds a logger's level only weakly. */
  private static final Logger GRPC_LOGGER = Logger.getLogger("org.apache.ratis.thirdparty.io.grpc");

  static {
    if (GRPC_LOGGER.getLevel() == null) {
      GRPC_LOGGER.setLevel(Level.OFF);
    }
    // From JDK 24 on, Unsafe and native libraries print warnings. Only Ratis's Netty reads these.
    if (Runtime.version().feature() >= 24) {
      System.getProperties().putIfAbsent(NETTY + "noUnsafe", "true");
      System.getProperties().putIfAbsent(NETTY + "transport.noNative", "true");
      System.getProperties().putIfAbsent(NETTY + "handler.ssl.noOpenSsl", "true");
    }
  }

  /** Every cluster is one group with this id, so a client needs nothing but an address. */
  static final RaftGroupId GROUP =
      RaftGroupId.valueOf(UUID.fromString("71636300-0000-4000-8000-000000000001"));

  private RatisSettings() {}

  static Parameters parameters(@Nullable ClusterTls tls) {
    Parameters parameters = new Parameters();
    if (tls != null) {
      tls.addTo(parameters);
    }
    return parameters;
  }

  static RaftProperties ofClient(Duration timeout) {
    RaftProperties settings = new RaftProperties();
    RaftClientConfigKeys.Rpc.setRequestTimeout(settings, millis(timeout.toMillis()));
    return settings;
  }

  static RaftProperties ofNode(Path folder, InetSocketAddress address, long snapshotEntries) {
    // Ratis would otherwise end the whole JVM when its port is taken.
    ExitUtils.disableSystemExit();
    RaftProperties settings = new RaftProperties();
    RaftServerConfigKeys.setStorageDir(settings, List.of(folder.toFile()));
    RaftServerConfigKeys.setRemovedGroupsDir(settings, folder.resolveSibling("removed").toFile());

    // A listener with no host binds every interface. These three share one port.
    String host = address.getAddress().getHostAddress();
    GrpcConfigKeys.Server.setHost(settings, host);
    GrpcConfigKeys.Client.setHost(settings, host);
    GrpcConfigKeys.Admin.setHost(settings, host);
    GrpcConfigKeys.Server.setPort(settings, address.getPort());

    Read.setOption(settings, Read.Option.LINEARIZABLE);
    Read.setTimeout(settings, millis(3_000));
    // Each attempt is a new request to Ratis, so its cache would only hold replies in memory.
    RaftServerConfigKeys.RetryCache.setExpiryTime(settings, millis(3_000));
    setElections(settings);
    setLog(settings, snapshotEntries);
    return settings;
  }

  private static void setElections(RaftProperties settings) {
    // Shorter time-outs depose leaders on a busy machine, and longer ones slow a fail-over.
    Rpc.setTimeoutMin(settings, millis(1_000));
    Rpc.setTimeoutMax(settings, millis(MAX_ELECTION_MILLIS));
    Rpc.setFirstElectionTimeoutMin(settings, millis(200));
    Rpc.setFirstElectionTimeoutMax(settings, millis(600));
    RaftServerConfigKeys.setSleepDeviationThreshold(settings, millis(1_000));
    // A leader that has lost its quorum would wait 10 s, though it may have the only full log.
    RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(settings, millis(1_500));
    // A node would shut itself down after a pause of a minute.
    RaftServerConfigKeys.setCloseThreshold(settings, TimeDuration.valueOf(365, TimeUnit.DAYS));
    RaftServerConfigKeys.setStagingTimeout(settings, millis(10_000));
    // This lets one node grow to two.
    RaftServerConfigKeys.LeaderElection.setMemberMajorityAdd(settings, true);
  }

  private static void setLog(RaftProperties settings, long snapshotEntries) {
    // These would cost each call a second entry and a millisecond's sleep.
    Log.setLogMetadataEnabled(settings, false);
    Log.Appender.setWaitTimeMin(settings, millis(0));
    // A node that comes back would wait up to 5 s to hear from the leader.
    Log.Appender.setRetryPolicy(settings, "10ms,5, 200ms," + Integer.MAX_VALUE);

    // Only whole segments are purged, so frequent snapshots need small ones.
    long segmentBytes = 256 * Math.max(16, Math.min(snapshotEntries, 32_768));
    Log.setSegmentSizeMax(settings, SizeInBytes.valueOf(segmentBytes));
    Log.setPreallocatedSize(settings, SizeInBytes.valueOf(segmentBytes));
    Log.setPurgeGap(settings, 1);
    // A node that is down must not make the others keep their logs for ever.
    Log.setPurgeUptoSnapshotIndex(settings, true);
    Log.Appender.setSnapshotChunkSizeMax(settings, SizeInBytes.valueOf("2MB"));
    GrpcConfigKeys.Server.setInstallSnapshotRequestTimeout(settings, millis(60_000));
    RaftServerConfigKeys.Snapshot.setCreationGap(settings, 1);
  }

  private static TimeDuration millis(long count) {
    return TimeDuration.valueOf(count, TimeUnit.MILLISECONDS);
  }
}
