package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.planner.Planner;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.txn.HeldNames;
import io.qcc.store.txn.StoreTransaction;
import io.qcc.store.txn.TransactionRunner;
import io.qcc.store.view.Views;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs statements that hold their tables whole, and write to forks of them. Thread-safe. */
final class WholeTableWrites {
  private final Database database;
  private final TransactionRunner runner;
  private final Function<Catalog, BoundCatalog> binder;
  private final Views views;

  WholeTableWrites(
      Database database,
      TransactionRunner runner,
      Function<Catalog, BoundCatalog> binder,
      Views views) {
    this.database = database;
    this.runner = runner;
    this.binder = binder;
    this.views = views;
  }

  /** A change of rows, or a copy of them, shares all but its target with other readers. */
  static HeldNames namesToHold(WritePlan plan, Catalog catalog) {
    Set<String> names = new HashSet<>(Planner.namesToHold(plan, catalog));
    if (!(plan instanceof WritePlan.RowChange || plan instanceof WritePlan.CreateTableAs)) {
      return HeldNames.writing(names);
    }
    names.removeAll(plan.writes());
    return new HeldNames(plan.writes(), names);
  }

  Answer run(Request request) {
    return run(request, null);
  }

  /** Does the same, with the rows of the statement's query if the caller has them. */
  Answer run(Request request, @Nullable Iterator<@Nullable Object[]> rows) {
    List<String> dropped = new ArrayList<>();
    try {
      return runner.callOnTables(
          catalog -> namesToHold((WritePlan) request.planIn(binder.apply(catalog)), catalog),
          request.budget::check,
          txn -> {
            WritePlan plan = (WritePlan) request.planToRunIn(binder.apply(txn.catalog()));
            return carryOut(plan, txn, request.values, request.budget, rows, dropped);
          });
    } finally {
      forget(dropped);
    }
  }

  /** A call from Java has no limits, and keeps an interrupt for later. */
  void changeSchema(Function<Catalog, WritePlan> planIn) {
    changeSchema(planIn, txn -> {}, txn -> {});
  }

  /** Does the same, with other work in the transaction before and after the change. */
  void changeSchema(
      Function<Catalog, WritePlan> planIn,
      Consumer<StoreTransaction> before,
      Consumer<StoreTransaction> after) {
    List<String> dropped = new ArrayList<>();
    try {
      runner.runOnTables(
          catalog -> Planner.namesToHold(planIn.apply(catalog), catalog),
          txn -> {
            WritePlan plan = planIn.apply(txn.catalog());
            before.accept(txn);
            carryOut(
                plan, txn, ParameterValues.of(List.of()), QueryBudget.unlimited(), null, dropped);
            after.accept(txn);
          });
    } finally {
      forget(dropped);
    }
  }

  private Answer carryOut(
      WritePlan plan,
      StoreTransaction txn,
      ParameterValues values,
      QueryBudget budget,
      @Nullable Iterator<@Nullable Object[]> rows,
      List<String> dropped) {
    BoundCatalog bound = binder.apply(txn.catalog());
    Supplier<ReadExecutor> reader =
        () -> new ReadExecutor(database, txn.snapshot(), bound, values, budget, views);
    WriteExecutor executor =
        new WriteExecutor(txn, bound, values, budget, reader, rows, dropped::add);
    return StackGuard.get(() -> plan.accept(executor)).answerTo(plan);
  }

  /** Lets go of what was built for some views. If one is still there, it is rebuilt. */
  private void forget(List<String> names) {
    for (String name : names) {
      views.forget(name);
    }
  }
}
