package io.qcc.examples;

import io.qcc.cluster.ClusterClient;
import io.qcc.cluster.ClusterNode;
import io.qcc.store.Invocation;
import io.qcc.store.Procedure;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Procedures;
import io.qcc.store.Result;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Sells numbered tickets from three nodes, and goes on when one is lost. */
public final class ReplicatedTickets {
  private ReplicatedTickets() {}

  /** Gives the number of the next ticket for a show, unless that is sold out. */
  static final class Sell implements Procedure {
    @Override
    public Rows rows(Invocation call) {
      return Rows.writing(call.table("shows"), call.getLong(0));
    }

    @Override
    public Object run(Workspace txn, Invocation call) {
      Table shows = call.table("shows");
      Row show = txn.get(shows, call.getLong(0)).add(shows.column("sold"), 1);
      long ticket = show.getLong(shows.column("sold"));
      if (ticket > show.getLong(shows.column("seats"))) {
        throw new IllegalStateException("Sold out");
      }
      return ticket;
    }
  }

  /**
   * Runs it. A real service would run one node on each machine.
   *
   * @param args an empty folder, and three free ports
   * @throws IOException if a node cannot start
   */
  @SuppressWarnings("try") // The nodes are reached through the client.
  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    Map<String, InetSocketAddress> peers = new TreeMap<>();
    for (int i = 1; i <= 3; i++) {
      peers.put(
          "n" + i,
          new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(args[i])));
    }
    try (ClusterNode n1 = start(folder.resolve("n1"), "n1", peers);
        ClusterNode n2 = start(folder.resolve("n2"), "n2", peers);
        ClusterClient client = ClusterClient.builder(List.copyOf(peers.values())).connect()) {
      client.execute("create table shows (id integer primary key, seats integer, sold integer)");
      client.execute("insert into shows values (1, 100, 0)");
      try (ClusterNode n3 = start(folder.resolve("n3"), "n3", peers)) {
        buyTicket(client, 1, "order-17");
      }
      long ticket = buyTicket(client, 1, "order-17");
      Result sold = client.query("select sold from shows where id = ?", 1);
      System.out.println("ticket " + ticket + "; sold " + sold.toList());
    }
  }

  /** Calls version 1 of "sell". A repeat with the same order id gets the same ticket. */
  private static long buyTicket(ClusterClient client, long show, String orderId) {
    ProcedureCall order = ProcedureCall.of("sell", 1, show).withRequestId(orderId);
    return (Long) Objects.requireNonNull(client.call(order));
  }

  private static ClusterNode start(Path folder, String id, Map<String, InetSocketAddress> peers)
      throws IOException {
    Procedures procedures = Procedures.none().with("sell", 1, new Sell());
    return ClusterNode.builder(folder, id, peers).procedures(procedures).start();
  }
}
