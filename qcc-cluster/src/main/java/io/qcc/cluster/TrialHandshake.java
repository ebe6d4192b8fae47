package io.qcc.cluster;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManagerFactory;

/**
 * A handshake of a node with itself, in memory. So its certificate is judged by the same code as at
 * its peers: for its authority, its host, and its use by both a server and a client.
 */
final class TrialHandshake {
  /** This is room for the longest flight of messages that the JDK accepts, and a record more. */
  private static final int BUFFER_BYTES = 1 << 17;

  /** A step moves one record each way, and a handshake has a dozen or so. */
  private static final int MAX_STEPS = 100;

  private TrialHandshake() {}

  /** Throws what a peer would, on dialling the host or on being dialled. */
  static void run(
      List<X509Certificate> chain, PrivateKey key, List<X509Certificate> trusted, String host)
      throws GeneralSecurityException, IOException {
    SSLContext context = contextOf(chain, key, trusted);
    SSLEngine server = context.createSSLEngine();
    server.setUseClientMode(false);
    server.setNeedClientAuth(true);
    SSLEngine client = context.createSSLEngine(host, 0);
    client.setUseClientMode(true);
    SSLParameters parameters = client.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    client.setSSLParameters(parameters);

    ByteBuffer toServer = ByteBuffer.allocate(BUFFER_BYTES);
    ByteBuffer toClient = ByteBuffer.allocate(BUFFER_BYTES);
    client.beginHandshake();
    server.beginHandshake();
    for (int steps = 0; isShaking(client) || isShaking(server); steps++) {
      if (steps == MAX_STEPS) {
        throw new SSLException("The handshake does not end");
      }
      step(client, toClient, toServer);
      step(server, toServer, toClient);
    }
  }

  private static boolean isShaking(SSLEngine engine) {
    return engine.getHandshakeStatus() != HandshakeStatus.NOT_HANDSHAKING;
  }

  private static void step(SSLEngine engine, ByteBuffer in, ByteBuffer out) throws SSLException {
    engine.unwrap(in.flip(), ByteBuffer.allocate(engine.getSession().getApplicationBufferSize()));
    in.compact();
    while (engine.getHandshakeStatus() == HandshakeStatus.NEED_TASK) {
      engine.getDelegatedTask().run();
    }
    engine.wrap(ByteBuffer.allocate(0), out);
  }

  private static SSLContext contextOf(
      List<X509Certificate> chain, PrivateKey key, List<X509Certificate> trusted)
      throws GeneralSecurityException, IOException {
    char[] noPassword = {};
    KeyStore own = emptyStore();
    own.setKeyEntry("own", key, noPassword, chain.toArray(X509Certificate[]::new));
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(own, noPassword);

    KeyStore authorities = emptyStore();
    for (X509Certificate authority : trusted) {
      authorities.setCertificateEntry("authority" + authorities.size(), authority);
    }
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(authorities);

    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    return store;
  }
}
