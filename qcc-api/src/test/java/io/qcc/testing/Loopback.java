package io.qcc.testing;

import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Addresses for the servers that tests start. */
public final class Loopback {
  // These ports lie below those of outgoing connections, so none of those can take one meanwhile.
  private static final int FIRST_PORT = 10_000;
  private static final int PORTS = 20_000;

  private static final AtomicInteger NEXT =
      new AtomicInteger(ThreadLocalRandom.current().nextInt(PORTS));

  private Loopback() {}

  /**
   * Returns an address that is free now. The ports go in turn, so two calls give different ones.
   */
  public static InetSocketAddress freeAddress() throws IOException {
    for (int tries = 1; ; tries++) {
      InetSocketAddress address =
          new InetSocketAddress("127.0.0.1", FIRST_PORT + NEXT.getAndIncrement() % PORTS);
      try (ServerSocket probe = new ServerSocket()) {
        probe.bind(address);
        return address;
      } catch (BindException taken) {
        if (tries == PORTS) {
          throw taken;
        }
      }
    }
  }
}
