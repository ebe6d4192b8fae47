package io.qcc.bench.cluster;

import io.qcc.cluster.ClusterNode;
import io.qcc.store.Column;
import io.qcc.store.Invocation;
import io.qcc.store.Procedure;
import io.qcc.store.Procedures;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import java.io.IOException;

/** A node with the default settings, and the procedure {@code transfer}. */
final class QccNode {
  private QccNode() {}

  public static void main(String[] args) throws IOException {
    NodeProcesses.Arguments given = NodeProcesses.Arguments.of(args);
    try (ClusterNode node =
        ClusterNode.builder(given.folder(), given.id(), given.peers())
            .procedures(Procedures.none().with("transfer", 1, new Transfer()))
            .start()) {
      NodeProcesses.serve();
    }
  }

  /** Takes the source, the target and the amount. It moves nothing if the source lacks that. */
  private static final class Transfer implements Procedure {
    @Override
    public Rows rows(Invocation call) {
      Table accounts = call.table("accounts");
      return Rows.writing(accounts, call.getLong(0))
          .write(accounts, call.getLong(1))
          .append(call.table("transfers"));
    }

    @Override
    public Object run(Workspace txn, Invocation call) {
      Table accounts = call.table("accounts");
      Column balance = accounts.column("balance");
      Row source = txn.get(accounts, call.getLong(0));
      long amount = source.getLong(balance) >= call.getLong(2) ? call.getLong(2) : 0;
      source.add(balance, -amount);
      txn.get(accounts, call.getLong(1)).add(balance, amount);
      Table transfers = call.table("transfers");
      txn.append(transfers)
          .setLong(transfers.column("source"), call.getLong(0))
          .setLong(transfers.column("target"), call.getLong(1))
          .setLong(transfers.column("amount"), amount);
      return amount;
    }
  }
}
