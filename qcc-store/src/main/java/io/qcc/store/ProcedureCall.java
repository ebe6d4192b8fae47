package io.qcc.store;

import io.qcc.store.procedure.CallSpec;
import io.qcc.store.procedure.SqlRoutines;
import io.qcc.store.sql.syntax.WantedKeys;
import io.qcc.store.sqlstate.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A call of a procedure, to go into a log. Immutable.
 *
 * <p>An argument is null, a value that SQL takes as a parameter, or a {@link List} of such. All are
 * copied at once, and may take 1 MiB together.
 */
public final class ProcedureCall {
  private static final Duration DEFAULT_RETENTION = Duration.ofDays(1);
  private static final Duration MAX_RETENTION = Duration.ofDays(3650);

  final CallSpec spec;

  ProcedureCall(CallSpec spec) {
    this.spec = spec;
  }

  /**
   * {@return a call}
   *
   * @param name the procedure's name
   * @param version its version
   * @param arguments its arguments
   * @throws IllegalArgumentException if one is of another class, or they are too large
   */
  public static ProcedureCall of(String name, int version, @Nullable Object... arguments) {
    return new ProcedureCall(CallSpec.of(name, version, Query.listOf(arguments)));
  }

  /**
   * {@return a call that runs one statement, and gives its {@link Result}}
   *
   * @param statement a change of rows or of the schema, or a query
   * @param parameters a value for each {@code ?}
   */
  public static ProcedureCall sql(String statement, @Nullable Object... parameters) {
    return ofStatements(SqlRoutines.STATEMENT, List.of(Query.of(statement, parameters)));
  }

  /**
   * {@return a call that runs queries and changes of rows as one transaction} It gives a list of
   * their results.
   *
   * @param statements their limits do not count, since replicas would meet those differently
   */
  public static ProcedureCall transaction(List<Query> statements) {
    return ofStatements(SqlRoutines.TRANSACTION, statements);
  }

  /**
   * {@return a call that runs statements of any kind, with no other call between them} Each commits
   * by itself, and the first that fails ends it. It gives a list of their results.
   *
   * @param statements their limits do not count
   */
  public static ProcedureCall script(List<Query> statements) {
    return ofStatements(SqlRoutines.SCRIPT, statements);
  }

  /**
   * {@return this with an id that is remembered for a day}
   *
   * @param id up to 128 characters
   */
  public ProcedureCall withRequestId(String id) {
    return withRequestId(id, DEFAULT_RETENTION);
  }

  /**
   * {@return this with an id} While that is remembered, a call with the same id, from any caller,
   * is not applied and gets the first outcome. It is refused if its name or its arguments differ.
   *
   * @param id up to 128 characters
   * @param retention how long, by the log's time: from a millisecond to ten years
   */
  public ProcedureCall withRequestId(String id, Duration retention) {
    CallSpec.requireShort(id, "A request id");
    if (retention.compareTo(Duration.ofMillis(1)) < 0 || retention.compareTo(MAX_RETENTION) > 0) {
      throw Refusal.INVALID_ARGUMENT.of(
          "A request id is kept from a millisecond to ten years, not " + retention);
    }
    return new ProcedureCall(
        new CallSpec(spec.name(), spec.version(), spec.arguments(), id, retention.toMillis()));
  }

  /** {@return what it counts for against {@link CallBatch#MAX_BYTES}} */
  public int bytes() {
    return spec.bytes();
  }

  @Override
  public String toString() {
    return "a call of " + spec.label();
  }

  private static ProcedureCall ofStatements(String name, List<Query> statements) {
    List<List<@Nullable Object>> arguments = new ArrayList<>();
    for (Query statement : statements) {
      List<@Nullable Object> parts = new ArrayList<>(statement.parameters);
      WantedKeys keys = statement.keys;
      parts.add(
          0, keys == null ? statement.sql : List.of(statement.sql, keys.names(), keys.numbers()));
      arguments.add(parts);
    }
    return new ProcedureCall(CallSpec.of(name, 1, arguments));
  }
}
