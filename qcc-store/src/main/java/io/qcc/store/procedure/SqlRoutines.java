package io.qcc.store.procedure;

import io.qcc.store.core.Database;
import io.qcc.store.session.Answer;
import io.qcc.store.session.BodyStatements;
import io.qcc.store.session.LoggedStatement;
import io.qcc.store.session.Session;
import io.qcc.store.sql.syntax.WantedKeys;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.txn.Declaration;
import io.qcc.store.txn.HeldNames;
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
 * statements, each a list of its text and its parameters. If it is to return keys, a list of the
 * text, their names and their numbers stands for the text. Confined to the applier's thread.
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
      if (call.isRefused()) {
        throw Refusal.UNDEFINED_FUNCTION.of(
            "There is no version "
                + call.values().get(1)
                + " of the procedure "
                + Cells.shown(call.values().get(0)));
      }
      List<LoggedStatement> statements =
          call.values().stream().map(each -> statementOf(each, time)).toList();
      if (call.name().equals(TRANSACTION)) {
        return together(statements, time);
      } else if (call.name().equals(SCRIPT)) {
        return inTurn(statements, time);
      } else if (statements.size() != 1) {
        throw Refusal.INVALID_ARGUMENT.of(STATEMENT + " takes one statement");
      }
      return alone(statements.get(0), time);
    } catch (Throwable thrown) {
      return failure("", thrown);
    }
  }

  private byte[] inTurn(List<LoggedStatement> statements, LocalDateTime time) {
    List<byte[]> results = new ArrayList<>();
    long bytes = 0;
    for (int i = 0; i < statements.size(); i++) {
      try {
        results.add(alone(statements.get(i), time));
      } catch (Throwable thrown) {
        return failure(place(i, statements), thrown);
      }
      bytes += results.get(i).length;
      if (bytes > Outcomes.MAX_RESULT_BYTES) {
        return failure(
            place(i, statements),
            Refusal.LIMIT_EXCEEDED.of(
                "It has been applied, but ends the script, whose results may take at most 1 MiB"));
      }
    }
    return Outcomes.ofList(results);
  }

  private byte[] together(List<LoggedStatement> statements, LocalDateTime time) {
    int[] current = {0};
    try {
      Declaration declared = new Declaration();
      for (; current[0] < statements.size(); current[0]++) {
        declared.addAll(declare(statements.get(current[0])));
      }
      return inTransaction(
          declared,
          time,
          body -> {
            List<Rowset> results = new ArrayList<>();
            for (current[0] = 0; current[0] < statements.size(); current[0]++) {
              results.add(Rowset.of(statements.get(current[0]).runIn(body)));
            }
            return encode(results);
          });
    } catch (Throwable thrown) {
      // What is checked at the commit is no one statement's fault.
      return failure(current[0] < statements.size() ? place(current[0], statements) : "", thrown);
    }
  }

  private byte[] alone(LoggedStatement statement, LocalDateTime time) throws Throwable {
    Declaration declared = declare(statement);
    if (!statement.changesSchema()) {
      return inTransaction(declared, time, body -> encode(Rowset.of(statement.runIn(body))));
    }
    Answer newRows =
        statement.fillsNewTable() ? inTransaction(declared, time, statement::readNewRowsIn) : null;
    return encode(Rowset.of(statement.changeSchema(newRows)));
  }

  private Declaration declare(LoggedStatement statement) {
    HeldNames names = statement.names();
    names.written().forEach(Receipts::refuseUse);
    names.read().forEach(Receipts::refuseUse);
    return LoggedCalls.declare(names, database.catalog());
  }

  private <T> T inTransaction(
      Declaration declared, LocalDateTime time, Function<BodyStatements, T> work) throws Throwable {
    List<T> result = new ArrayList<>(1);
    Throwable failure =
        LoggedCalls.run(
            runner,
            declared,
            time,
            rows -> result.add(work.apply(new BodyStatements(session, rows))));
    if (failure != null) {
      throw failure;
    }
    return result.get(0);
  }

  private byte[] failure(String place, Throwable thrown) {
    database.health.check();
    return Outcomes.ofFailure(place, LoggedCalls.unlessOfTheMachine(thrown, database));
  }

  private static String place(int index, List<LoggedStatement> statements) {
    return "Statement " + (index + 1) + " of " + statements.size() + ": ";
  }

  private LoggedStatement statementOf(@Nullable Object argument, LocalDateTime time) {
    if (argument instanceof List<?> parts && !parts.isEmpty()) {
      List<@Nullable Object> parameters = new ArrayList<>(parts.subList(1, parts.size()));
      if (parts.get(0) instanceof String text) {
        return new LoggedStatement(session, text, null, parameters, time);
      } else if (parts.get(0) instanceof List<?> head
          && head.size() == 3
          && head.get(0) instanceof String text
          && head.get(1) instanceof List<?> names
          && head.get(2) instanceof List<?> numbers) {
        WantedKeys keys =
            new WantedKeys(
                names.stream().map(String.class::cast).toList(),
                numbers.stream().map(number -> Math.toIntExact((Long) number)).toList());
        return new LoggedStatement(session, text, keys, parameters, time);
      }
    }
    throw Refusal.INVALID_ARGUMENT.of("A statement is a list of its text and its parameters");
  }

  private static byte[] encode(Object result) {
    return Outcomes.ofResult(result, Outcomes.MAX_RESULT_BYTES, UnaryOperator.identity());
  }
}
