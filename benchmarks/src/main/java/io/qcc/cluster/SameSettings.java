package io.qcc.cluster;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.ratis.conf.RaftProperties;
import org.jspecify.annotations.NullMarked;

/** The settings that QCC gives Ratis, which only this package can see, for bare Ratis as a peer. */
@NullMarked
public final class SameSettings {
  private static final long SNAPSHOT_ENTRIES = 100_000;

  private SameSettings() {}

  public static RaftProperties ofNode(Path folder, InetSocketAddress address) {
    return RatisSettings.ofNode(folder, address, SNAPSHOT_ENTRIES);
  }

  public static RaftProperties ofClient(Duration timeout) {
    return RatisSettings.ofClient(timeout);
  }
}
