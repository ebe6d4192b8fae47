package io.qcc.sim.cluster;

import io.qcc.store.Column;
import io.qcc.store.Invocation;
import io.qcc.store.Procedure;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Procedures;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Table;
import io.qcc.store.Workspace;

/**
 * The procedures of the simulation's nodes. An account counts the transfers that touch it, so one
 * that is lost or repeated shows even if the amounts cancel out.
 */
public final class Bank {
  static final long OPENING_BALANCE = 1000;
  static final String CREATE_TABLE =
      "create table accounts (id bigint primary key, balance bigint, transfers bigint)";

  private Bank() {}

  public static Procedures procedures() {
    return Procedures.none().with("open", 1, new Open()).with("transfer", 1, new Transfer());
  }

  /** Returns a call that opens the accounts from {@code first} up to, but without, {@code end}. */
  static ProcedureCall open(long first, long end) {
    return ProcedureCall.of("open", 1, first, end);
  }

  /** Returns a call that gives the amount moved, which is 0 if the payer has too little. */
  static ProcedureCall transfer(long from, long to, long amount) {
    return ProcedureCall.of("transfer", 1, from, to, amount);
  }

  private static final class Open implements Procedure {
    @Override
    public Rows rows(Invocation call) {
      Table accounts = call.table("accounts");
      Rows rows = Rows.create();
      for (long id = call.getLong(0); id < call.getLong(1); id++) {
        rows.write(accounts, id);
      }
      return rows;
    }

    @Override
    public Object run(Workspace txn, Invocation call) {
      Table accounts = call.table("accounts");
      for (long id = call.getLong(0); id < call.getLong(1); id++) {
        Row account = txn.insert(accounts, id);
        account.setLong(accounts.column("balance"), OPENING_BALANCE);
        account.setLong(accounts.column("transfers"), 0);
      }
      return call.getLong(1) - call.getLong(0);
    }
  }

  private static final class Transfer implements Procedure {
    @Override
    public Rows rows(Invocation call) {
      Table accounts = call.table("accounts");
      return Rows.create().write(accounts, call.getLong(0)).write(accounts, call.getLong(1));
    }

    @Override
    public Object run(Workspace txn, Invocation call) {
      Table accounts = call.table("accounts");
      Row payer = txn.get(accounts, call.getLong(0));
      long wanted = call.getLong(2);
      long moved = payer.getLong(accounts.column("balance")) >= wanted ? wanted : 0;
      book(accounts, payer, -moved);
      book(accounts, txn.get(accounts, call.getLong(1)), moved);
      return moved;
    }

    private static void book(Table accounts, Row account, long amount) {
      Column balance = accounts.column("balance");
      Column transfers = accounts.column("transfers");
      account.setLong(balance, account.getLong(balance) + amount);
      account.setLong(transfers, account.getLong(transfers) + 1);
    }
  }
}
