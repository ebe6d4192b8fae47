package io.qcc.cluster;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.ratis.protocol.RaftPeer;

/** The text of addresses and of ids, in the form that Ratis keeps in its log. */
final class Addresses {
  private static final String SCHEME = "qcc://";
  private static final Pattern ID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,63}");
  private static final Pattern ADDRESS =
      Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)]|([A-Za-z0-9.-]+)):([0-9]{1,5})");

  private Addresses() {}

  static List<InetSocketAddress> parseUrl(String url) {
    if (!url.startsWith(SCHEME)) {
      throw new IllegalArgumentException("A cluster's address is qcc://HOST:PORT,..., not " + url);
    }
    return Stream.of(url.substring(SCHEME.length()).split(",", -1))
        .map(part -> resolve(parse(part.strip())))
        .toList();
  }

  /** Returns an address whose host has not been looked up. */
  static InetSocketAddress parse(String text) {
    Matcher parts = ADDRESS.matcher(text);
    int port = parts.matches() ? Integer.parseInt(parts.group(3)) : 0;
    if (port < 1 || port > 65_535) {
      throw new IllegalArgumentException(
          "An address is HOST:PORT with a port from 1 to 65535, not '" + text + "'");
    }
    return InetSocketAddress.createUnresolved(
        parts.group(1) != null ? parts.group(1) : parts.group(2), port);
  }

  static InetSocketAddress resolve(InetSocketAddress address) {
    return address.isUnresolved()
        ? new InetSocketAddress(address.getHostString(), address.getPort())
        : address;
  }

  static String format(InetSocketAddress address) {
    String host = address.getHostString();
    String text = (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
    parse(text);
    return text;
  }

  static RaftPeer peer(String id, String address) {
    if (!ID.matcher(id).matches()) {
      throw new IllegalArgumentException(
          "A node's id is 1 to 64 letters, digits and '_.-', not '" + id + "'");
    }
    return RaftPeer.newBuilder().setId(id).setAddress(address).build();
  }
}
