package io.qcc.store.procedure;

import io.qcc.store.core.Database;
import io.qcc.store.session.BodyStatements;
import io.qcc.store.session.LoggedStatement;
import io.qcc.store.session.Session;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.txn.Declaration;
import io.qcc.store.txn.LoggedCalls;
import io.qcc.store.txn.TransactionRunner;
import io.qcc.store.value.Cells;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The procedures that every replica has, by which a log carries SQL. The arguments of each are its
 * statements, each a list of its text and its parameters. Confined to the applier's thread.
 */
public final class SqlRoutines {
  /** One statement of any kind that changes the store, or a query. It gives the result. */
  public static final String STATEMENT = CallSpec.BUILT_IN + "sql";

  /** Queries and changes of rows as one transaction. It gives a list of their results. */
  public static final String TRANSACTION = CallSpec.BUILT_IN + "transaction";

  /** Statements that each commit by themselves, up to the first that fails. It gives a list too. */
  public static final String SCRIPT = CallSpec.BUILT_IN + "script";

  private final Database database;
  private final TransactionRunner runner;
  private final Session session;

  SqlRoutines(Database database, TransactionRunner runner, Session session) {
    this.database = database;
    this.runner = runner;
    this.session = session;
  }

  static boolean has(CallSpec call) {
    return call.version() == 1
        && Set.of(STATEMENT, TRANSACTION, SCRIPT, CallSpec.REFUSED).contains(call.name());
  }

  static String missing(CallSpec call) {
    return "The log calls " + call.label() + ", which this replica lacks: add it, and start again";
  }

  /** Returns the outcome. */
  byte[] run(CallSpec call, LocalDateTime time) {
    if (!has(call)) {
      throw new IllegalStateException(missing(call));
    }
    try {
      if (call.name().equals(CallSpec.REFUSED)) {
        throw Refusal.UNDEFINED_FUNCTION.of(
            "There is no version "
                + call.values().get(1)
                + " of the procedure "
                + Cells.shown(call.values().get(0)));
      }
      List<LoggedStatement> statements =
          call.values().stream().map(each -> statementOf(each, time)).toList();
      if (call.name().equals(TRANSACTION)) {
        return together(statements, time, results -> results);
      }
      return call.name().equals(STATEMENT)
          ? alone(statements.get(0), time)
          : inTurn(statements, time);
    } catch (Throwable thrown) {
      return Outcomes.ofFailure(LoggedCalls.unlessOfTheMachine(thrown, database));
    }
  }

  private byte[] inTurn(List<LoggedStatement> statements, LocalDateTime time) throws Throwable {
    List<@Nullable Object> results = new ArrayList<>();
    for (LoggedStatement statement : statements) {
      results.add(Outcomes.valueOf(alone(statement, time), rowset -> rowset));
    }
    return encode(results);
  }

  private byte[] alone(LoggedStatement statement, LocalDateTime time) throws Throwable {
    Receipts.refuseUseBy(statement.names());
    return statement.changesSchema()
        ? encode(Rowset.of(statement.changeSchema()))
        : together(List.of(statement), time, results -> results.get(0));
  }

  private byte[] together(
      List<LoggedStatement> statements, LocalDateTime time, Function<List<Rowset>, Object> result)
      throws Throwable {
    Declaration declared = new Declaration();
    for (LoggedStatement statement : statements) {
      Receipts.refuseUseBy(statement.names());
      declared.addAll(LoggedCalls.declare(statement.names(), database.catalog()));
    }
    List<byte[]> outcome = new ArrayList<>();
    Throwable failure =
        LoggedCalls.run(
            runner,
            declared,
            time,
            rows -> {
              BodyStatements body = new BodyStatements(session, rows);
              outcome.add(
                  encode(
                      result.apply(
                          statements.stream().map(each -> Rowset.of(each.runIn(body))).toList())));
            });
    if (failure != null) {
      throw failure;
    }
    return outcome.get(0);
  }

  private LoggedStatement statementOf(@Nullable Object argument, LocalDateTime time) {
    if (argument instanceof List<?> parts
        && !parts.isEmpty()
        && parts.get(0) instanceof String text) {
      return new LoggedStatement(
          session, text, new ArrayList<>(parts.subList(1, parts.size())), time);
    }
    throw Refusal.INVALID_ARGUMENT.of("A statement is a list of its text and its parameters");
  }

  private static byte[] encode(Object result) {
    return Outcomes.ofResult(result, Outcomes.MAX_RESULT_BYTES, UnaryOperator.identity());
  }
}
