package io.qcc.cluster;

import java.security.cert.CertPathBuilderException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.apache.ratis.thirdparty.io.netty.handler.ssl.NotSslRecordException;
import org.jspecify.annotations.Nullable;

/** Puts a failure of TLS into words. Without them it looks just like a cluster that is down. */
final class TlsFailures {
  private static final int MAX_CAUSES = 16;

  /** This is all that gRPC says when a server hangs up before it has spoken. */
  private static final String HUNG_UP = "Network closed for unknown reason";

  private TlsFailures() {}

  /** Returns a full stop and a sentence, or nothing if TLS has no part in the failure. */
  static String hintFor(@Nullable Throwable failure) {
    for (Throwable cause : chainOf(failure)) {
      if (cause instanceof NotSslRecordException) {
        return ". A node does not use TLS, and this client does";
      } else if (cause instanceof SSLException) {
        return String.valueOf(cause.getMessage()).contains("Received fatal alert")
            ? ". A node has refused this client's TLS: " + reasonOf(cause)
            : ". TLS with a node has failed: " + reasonOf(cause);
      } else if (String.valueOf(cause.getMessage()).endsWith(HUNG_UP)) {
        return ". A node has hung up, as one with TLS does if the client has none";
      }
    }
    return "";
  }

  /** Returns the innermost reason, since the outer ones only repeat it among names of classes. */
  static String reasonOf(Throwable failure) {
    List<Throwable> chain = chainOf(failure);
    Throwable root = chain.get(chain.size() - 1);
    return root instanceof CertPathBuilderException
        ? "the authority has not signed the node's certificate"
        : Objects.requireNonNullElse(root.getMessage(), root.toString()).replaceFirst("\\.$", "");
  }

  private static List<Throwable> chainOf(@Nullable Throwable failure) {
    return failure == null
        ? List.of()
        : Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(MAX_CAUSES).toList();
  }
}
