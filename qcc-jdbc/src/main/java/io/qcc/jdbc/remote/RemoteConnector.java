package io.qcc.jdbc.remote;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Opens clients of clusters. The driver finds it with {@link java.util.ServiceLoader}. */
public interface RemoteConnector {
  /**
   * {@return a client} It need not have reached any node yet.
   *
   * @param address such as {@code qcc://HOST:PORT,...}
   * @param timeout how long each request is tried
   * @param tls the PEM files of the certificate, its key and the authority; or none, for plain text
   * @throws IOException if one of those cannot be read
   */
  RemoteStore connect(String address, Duration timeout, List<Path> tls) throws IOException;
}
