package io.qcc.store;

import static java.util.Objects.requireNonNull;

import io.qcc.api.Dump;
import io.qcc.store.core.Database;
import io.qcc.store.core.Recovery;
import io.qcc.store.core.Settings;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.disk.Disk;
import io.qcc.store.disk.Folder;
import io.qcc.store.failure.InvalidFileException;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.store.schema.Schema;
import io.qcc.store.session.Answer;
import io.qcc.store.session.Call;
import io.qcc.store.session.Describer;
import io.qcc.store.session.IndexOrders;
import io.qcc.store.session.InteractiveTransaction;
import io.qcc.store.session.Session;
import io.qcc.store.txn.AsyncRunner;
import io.qcc.store.txn.TransactionRunner;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A column store with strictly serializable transactions, whose writers queue and never abort each
 * other. Thread-safe.
 *
 * <p>A call that commits returns once its result is durable, unless the store is {@linkplain
 * Builder#relaxed relaxed}. It keeps an interrupt for later, but {@link #tryRun}, {@link #tryCall}
 * and {@link #execute(Query)} give up on one that comes before they commit. If a write or a flush
 * fails, it and all later ones throw {@link StoreFailedException} until the store is reopened.
 * Inside a body, the calls that wait for rows or tables throw {@link IllegalStateException}.
 */
public final class Store implements AutoCloseable {
  final Database database;
  final TransactionRunner runner;
  private final AsyncRunner asyncRunner;
  final Session session;
  private final OpenLog log = new OpenLog();
  final StoreSocket socket = new StoreSocket();

  Store(Database database) {
    this(database, false);
  }

  private Store(Database database, boolean strict) {
    this.database = database;
    this.runner = new TransactionRunner(database);
    this.asyncRunner = new AsyncRunner(database, runner);
    this.session = new Session(database, runner, strict);
  }

  /** {@return a new, empty store that is lost when it is closed} */
  public static Store inMemory() {
    return builder().inMemory();
  }

  /**
   * {@return the store in a folder, which is made if there is none}
   *
   * @param folder the folder
   * @throws IOException if it is in use, damaged or of a newer format; its files are then left
   *     alone
   */
  public static Store open(Path folder) throws IOException {
    return builder().open(folder);
  }

  static Store open(Disk disk, Settings settings, boolean strict) throws IOException {
    return new Store(Recovery.open(disk, settings, IndexOrders::buildAll), strict);
  }

  /** {@return a builder with the default settings} */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Verifies every checksum and ordered index of a store that is not open, and changes nothing. A
   * torn tail is accepted. The folder need not be writable.
   *
   * @param folder its folder
   * @return the number of its pages
   * @throws IOException naming the file and offset of the first damage
   */
  public static long check(Path folder) throws IOException {
    try (Disk disk = Folder.lockToRead(Recovery.requireStore(folder))) {
      return Recovery.check(disk);
    }
  }

  /**
   * {@return a new table}
   *
   * @param schema its name, columns, defaults and constraints
   * @throws IllegalArgumentException if the name is taken, the schema lacks a part that it needs,
   *     or the SQL of a CHECK or a default is refused
   */
  public Table createTable(Schema schema) {
    session.createTable(schema);
    return table(schema.name());
  }

  /**
   * {@return the table of this name}
   *
   * @param name the name, in any letter case
   * @throws IllegalArgumentException if there is none
   */
  public Table table(String name) {
    return wrap(database.catalog().table(name));
  }

  /**
   * {@return the table of this name, or nothing}
   *
   * @param name the name, in any letter case
   */
  public Optional<Table> findTable(String name) {
    return Optional.ofNullable(database.catalog().tables.get(name)).map(this::wrap);
  }

  /** {@return the tables, by name} */
  public List<Table> tables() {
    return database.catalog().tables.values().stream()
        .filter(table -> !database.isOfLog(table.name()))
        .map(this::wrap)
        .toList();
  }

  /**
   * Drops a table, with its indexes and materialized views. Open snapshots still see it.
   *
   * @param name its name
   * @throws IllegalArgumentException if a plain view reads it
   * @throws IllegalStateException if another table has an enforced reference to it
   */
  public void dropTable(String name) {
    session.dropTable(name);
  }

  /**
   * Waits for the rows, runs the body on a private copy, and commits unless the body throws.
   *
   * @param <X> what the body may throw
   * @param rows all that the body reads and writes
   * @param body the work
   * @throws X what the body threw
   */
  public <X extends Throwable> void run(Rows rows, Body<X> body) throws X {
    runner.run(RowSet.declarationOf(rows), Workspace.adapt(body, session));
  }

  /**
   * Does as {@link #run}, and returns the body's result.
   *
   * @param <T> the result
   * @param <X> what the body may throw
   * @param rows all that the body reads and writes
   * @param body the work
   * @return what the body returned
   * @throws X what the body threw
   */
  public <T extends @Nullable Object, X extends Throwable> T call(
      Rows rows, Body.WithResult<T, X> body) throws X {
    List<T> result = new ArrayList<>(1);
    this.<X>run(rows, txn -> result.add(body.call(txn)));
    return result.get(0);
  }

  /**
   * Does as {@link #run}, unless the rows do not come in time.
   *
   * @param <X> what the body may throw
   * @param rows all that the body reads and writes
   * @param timeout the longest wait for the rows; the wait for the disk is not limited
   * @param body the work
   * @return whether it committed
   * @throws X what the body threw
   * @throws InterruptedException if the thread is interrupted before the body runs
   */
  public <X extends Throwable> boolean tryRun(Rows rows, Duration timeout, Body<X> body)
      throws X, InterruptedException {
    return runner.tryRun(RowSet.declarationOf(rows), timeout, Workspace.adapt(body, session));
  }

  /**
   * Does as {@link #tryRun}, and returns the body's result.
   *
   * @param <T> the result
   * @param <X> what the body may throw
   * @param rows all that the body reads and writes
   * @param timeout the longest wait for the rows; the wait for the disk is not limited
   * @param body the work. If it returns null, it is rolled back with a NullPointerException
   * @return what the body returned, or nothing if the rows did not come in time
   * @throws X what the body threw
   * @throws InterruptedException if the thread is interrupted before the body runs
   */
  public <T, X extends Throwable> Optional<T> tryCall(
      Rows rows, Duration timeout, Body.WithResult<T, X> body) throws X, InterruptedException {
    List<T> result = new ArrayList<>(1);
    Body<X> keeping =
        txn -> result.add(requireNonNull(body.call(txn), "The body returned null: use tryRun"));
    return tryRun(rows, timeout, keeping) ? Optional.of(result.get(0)) : Optional.empty();
  }

  /**
   * Does as {@link #call} on an executor, with no thread waiting for the rows or for the flush.
   * Calls from one thread whose rows conflict run in the order of the calls. A body may call this
   * too, for a separate transaction, but must not wait for the future.
   *
   * <p>To cancel or complete the future before the body starts withdraws the call. After that
   * {@code cancel} returns false, and a time-out completes only the future, so the body may commit.
   *
   * @param <T> the result
   * @param rows all that the body reads and writes; the set is copied
   * @param executor runs the body, and then the future's callbacks. If it runs them inline, a
   *     callback must not wait for another such future
   * @param body the work
   * @return a future of what the body returns or throws, which completes once that is durable
   * @throws IllegalStateException if the store is closed; {@link #close} waits for accepted calls
   */
  public <T extends @Nullable Object> CompletableFuture<T> callAsync(
      Rows rows, Executor executor, Body.WithResult<T, ?> body) {
    database.logGate.refuseProcedure(); // An inline executor would run it as the log.
    database.logGate.requireWriter();
    return asyncRunner.call(
        RowSet.declarationOf(rows),
        executor,
        Workspace.adaptCall(requireNonNull(body, "body"), session));
  }

  /**
   * Does as {@link #run}, but runs the body while it waits, and again only if the rows have changed
   * by its turn. The body never sees a state that did not exist, and only its last run counts. One
   * that may generate keys just waits.
   *
   * @param <X> what the body may throw
   * @param rows all that the body reads and writes
   * @param body the work, with no effect outside the store
   * @throws X what the body's last run threw
   */
  public <X extends Throwable> void runOpportunistically(Rows rows, Body<X> body) throws X {
    runner.runOpportunistically(RowSet.declarationOf(rows), Workspace.adapt(body, session));
  }

  /**
   * Runs a transaction whose keys depend on data. It looks them up, declares them, and looks again;
   * if they have moved it repeats, and else it runs the body, once.
   *
   * @param <X> what the body may throw
   * @param known all that {@code lookUp} reads
   * @param lookUp returns the further rows that the body needs, and writes nothing
   * @param body the work
   * @throws X what the body threw
   */
  public <X extends Throwable> void runDiscovering(
      Rows known, Function<Workspace, Rows> lookUp, Body<X> body) throws X {
    runner.runDiscovering(
        RowSet.declarationOf(known),
        Workspace.adaptLookUp(lookUp, session),
        Workspace.adapt(body, session));
  }

  /**
   * {@return the means to apply a log in order on several threads}
   *
   * @param threads from 1 to 4,096
   * @throws IllegalStateException if another is open
   */
  public OrderedLog ordered(int threads) {
    database.requireOpen();
    database.requireWritable();
    return log.openOrdered(() -> new OrderedLog(database, runner, session, threads));
  }

  /**
   * {@return the means to apply a log of procedure calls} The store then belongs to that log.
   *
   * @param logId the log's identity, of up to 128 characters
   * @param procedures all that it calls
   * @param threads from 1 to 4,096, for calls that take long enough to run in parallel
   * @throws IllegalStateException if the store belongs to another log, has positions of an {@link
   *     OrderedLog}, has a log open, or is read-only
   */
  public ProcedureLog follow(String logId, Procedures procedures, int threads) {
    runner.refuseNesting();
    database.logGate.refuseProcedure();
    requireNonNull(procedures, "procedures");
    return log.openProcedures(() -> new ProcedureLog(this, logId, procedures, threads));
  }

  /** {@return a view of every commit acknowledged so far, and of no part of any other} */
  public Snapshot snapshot() {
    return new Snapshot(database, session);
  }

  /**
   * Runs a statement of SQL: a query on a new snapshot, and anything else as one transaction.
   * Inside a body, a query is no part of that body's transaction: see {@link Builder#strict}.
   *
   * @param statement one statement
   * @param parameters a value for each {@code ?}
   * @return its rows; see {@link Query} for what it throws
   */
  public Result execute(String statement, @Nullable Object... parameters) {
    return execute(Query.of(statement, parameters));
  }

  /**
   * Does as {@link #execute(String, Object...)}, within limits.
   *
   * @param query the statement
   * @return its rows
   */
  public Result execute(Query query) {
    return Result.of(query.sql, () -> session.execute(query.call()));
  }

  /**
   * Runs queries and changes of rows as one transaction, which never fails from a conflict. Each
   * sees the changes of those before it. If one fails, none has changed anything.
   *
   * @param queries the statements. The limits of each hold until the commit
   * @return their results, in their order
   * @throws IllegalStateException for a statement of another kind, such as CREATE
   */
  public List<Result> executeAll(List<Query> queries) {
    List<Call> calls = queries.stream().map(Query::call).toList();
    List<Answer> answers = session.executeAll(calls);
    return IntStream.range(0, calls.size())
        .mapToObj(i -> new Result(calls.get(i).sql(), answers.get(i)))
        .toList();
  }

  /**
   * {@return what a statement takes and gives} It is parsed, and not run.
   *
   * @param statement one statement
   * @throws IllegalArgumentException if its syntax is refused
   */
  public StatementInfo describe(String statement) {
    return new StatementInfo(new Describer(session, requireNonNull(statement, "statement")));
  }

  /** {@return a transaction for statements that are not known in advance} It must be closed. */
  public SqlTransaction begin() {
    database.requireOpen();
    return new SqlTransaction(new InteractiveTransaction(session));
  }

  /**
   * Loads a CSV file as one transaction, which holds its table whole. It makes the table, or
   * appends.
   *
   * @param load the file
   * @return what it did
   * @throws IOException if the file cannot be read, or an {@link InvalidFileException} if it is at
   *     fault; nothing is loaded
   */
  public CsvLoad.Loaded load(CsvLoad load) throws IOException {
    runner.refuseNesting();
    return load.into(this);
  }

  /** Makes every commit so far durable, and empties the log. That also happens by itself. */
  public void checkpoint() {
    database.checkpoint();
  }

  /**
   * Copies a snapshot, while the store runs, to a folder that then opens as a store.
   *
   * @param folder a folder that holds no store
   * @throws IOException if the copy fails; the store itself goes on
   */
  public void backUp(Path folder) throws IOException {
    try (Snapshot snapshot = snapshot()) {
      snapshot.backUp(folder);
    }
  }

  /** {@return its health and figures} It never waits, and works on a failed or closed store. */
  public StoreStats stats() {
    return new StoreStats(database);
  }

  /**
   * {@return who holds and who waits, by table and key} It never waits, and works on a failed or
   * closed store. The text has the values of keys, so treat it as you treat the data.
   */
  public Dump dump() {
    return database.scheduler.dump();
  }

  /** Refuses new transactions, waits for those under way, and checkpoints. It may be repeated. */
  @Override
  public void close() {
    runner.refuseNesting();
    log.refuseCallback();
    try {
      socket.listener.close();
      log.close();
    } finally {
      try {
        database.close();
      } finally {
        asyncRunner.close();
      }
    }
  }

  private Table wrap(TableDescriptor table) {
    return new Table(session, table.handle());
  }

  /** The settings of a store. Not thread-safe. */
  public static final class Builder {
    private Settings settings = Settings.defaults();
    private boolean strict;

    private Builder() {}

    /**
     * Sets how much of the heap pages may take. Cold ones beyond that are evicted.
     *
     * @param bytes at least 1 MiB; by default, a quarter of the heap
     * @return this builder
     */
    public Builder memory(long bytes) {
      settings = settings.withMemory(bytes);
      return this;
    }

    /**
     * Sets how long the log grows before a checkpoint, which bounds the time to reopen.
     *
     * @param bytes at least 1 MiB; 32 MiB by default
     * @return this builder
     */
    public Builder logSize(long bytes) {
      settings = settings.withLogSize(bytes);
      return this;
    }

    /**
     * Lets commits return before their flush. A crash may then lose those of the last 50 ms, and of
     * the flush in progress, but never a part of one, nor one that came before another that is
     * kept.
     *
     * @return this builder
     */
    public Builder relaxed() {
      settings = settings.asRelaxed();
      return this;
    }

    /**
     * Makes a query throw {@link IllegalStateException}, and not just log a warning, where it reads
     * a snapshot that a body may take for its transaction: {@link Store#execute} on a table that
     * the running body writes, and any query in an entry of the {@link OrderedLog}.
     *
     * @return this builder
     */
    public Builder strict() {
      strict = true;
      return this;
    }

    /** {@return a store as by {@link Store#inMemory}} It heeds only {@link #strict}. */
    public Store inMemory() {
      return new Store(Database.inMemory(), strict);
    }

    /**
     * {@return the store in a folder, as by {@link Store#open}}
     *
     * @param folder the folder
     * @throws IOException if it is in use, damaged or of a newer format
     */
    public Store open(Path folder) throws IOException {
      return Store.open(Folder.lock(folder), settings, strict);
    }

    /**
     * {@return the store in a folder} Where there is none, nothing is created. If the folder or one
     * of its files cannot be written, the store is opened for reading alone, and whatever would
     * change it throws {@link IllegalStateException}.
     *
     * @param folder the folder
     * @throws IOException if there is none, or it is in use, damaged or of a newer format
     */
    public Store openExisting(Path folder) throws IOException {
      return Folder.canWrite(Recovery.requireStore(folder)) ? open(folder) : openReadOnly(folder);
    }

    /**
     * {@return the store in a folder, for reading alone} Several processes may each open it so,
     * once, and no writer can open it meanwhile. Whatever would change it throws {@link
     * IllegalStateException}. A store of an older format is upgraded in memory only.
     *
     * @param folder the folder
     * @throws IOException if there is none, a writer has it, or it is damaged or of a newer format
     */
    public Store openReadOnly(Path folder) throws IOException {
      return Store.open(Folder.lockToRead(Recovery.requireStore(folder)), settings, strict);
    }
  }
}
