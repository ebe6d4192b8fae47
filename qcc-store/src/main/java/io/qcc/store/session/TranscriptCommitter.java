package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.draft.Baseline;
import io.qcc.store.draft.Draft;
import io.qcc.store.draft.DraftClaims;
import io.qcc.store.draft.SnapshotNeeded;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.InvalidStateException;
import io.qcc.store.txn.Claim;
import io.qcc.store.txn.RowAccess;
import io.qcc.store.txn.TransactionRunner;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Commits the draft of a transcript as a declared transaction. Confined to one thread.
 *
 * <ol>
 *   <li>It queues on the draft's claims, all at once, so it cannot deadlock.
 *   <li>In the turn it writes the draft as it is, if what that has read is unchanged. Otherwise the
 *       steps run again on the newest state, where one that was shown may find a conflict.
 *   <li>If the new draft needs more than is held, the turn withdraws, and it queues again on both.
 *   <li>After a few withdrawals it takes the tables whole. Nothing can then change under it but the
 *       catalog, so it ends.
 * </ol>
 *
 * <p>The commit checks sums, unique values and references against transactions that share no key
 * with this one. If it refuses, then some step would now have failed, and the steps run again to
 * find which.
 */
final class TranscriptCommitter {
  private static final int TRIES_BEFORE_WHOLE_TABLES = 4;

  private final Database database;
  private final TransactionRunner runner;
  private final Transcript transcript;
  private final Terms terms;

  private DraftClaims drafted;
  private List<Claim> held;
  private int tries;
  private boolean mayRenewTime = true;

  /** Whether a commit has refused it. If it then fails, that is still only one rollback. */
  private boolean countedAsRollback;

  // These are of the present turn.
  private boolean entered;
  private boolean written;
  private @Nullable Baseline baseline;

  /**
   * How one transaction commits.
   *
   * @param limits stops the steps that run again
   * @param checkStop throws to give up the wait for the keys
   * @param renewsTime is asked in a turn whether the steps must run again for a later time
   * @param leavesChecksToCommit whether a refusal by the commit is the statement's own failure
   * @param mayPin whether it may take a snapshot, where it would else throw {@link SnapshotNeeded}
   */
  record Terms(
      QueryBudget limits,
      Runnable checkStop,
      BooleanSupplier renewsTime,
      boolean leavesChecksToCommit,
      boolean mayPin) {}

  /** The transcript must have a draft. */
  TranscriptCommitter(
      Database database, TransactionRunner runner, Transcript transcript, Terms terms) {
    this.database = database;
    this.runner = runner;
    this.transcript = transcript;
    this.terms = terms;
    this.drafted = claimsOf(transcript.draft());
    this.held = drafted.all;
  }

  /** Returns once the commit is durable. It throws the failure that has stopped the steps. */
  void commit() {
    while (!tryTurn()) {
      tries++;
      held = tries < TRIES_BEFORE_WHOLE_TABLES ? heldAndDrafted() : wholeTables();
    }
  }

  private boolean tryTurn() {
    entered = false;
    written = false;
    try {
      return runner.tryRunClaiming(held, terms.checkStop, this::takeTurn, this::closeBaseline);
    } catch (InvalidStateException e) {
      if (entered || held.stream().noneMatch(TranscriptCommitter::isOfDroppedTable)) {
        throw e;
      }
      return false;
    } catch (RuntimeException e) {
      boolean mayBeOvertaken = !terms.leavesChecksToCommit && tries < TRIES_BEFORE_WHOLE_TABLES;
      if (!written || !mayBeOvertaken || !StatementStep.isOutcome(e)) {
        throw e;
      }
      transcript.stopAccumulating();
      countedAsRollback = true;
      return false;
    }
  }

  private void takeTurn(RowAccess rows) {
    entered = true;
    renewTime();
    // On whole tables a refusal by the commit is final, so no search may be left for it to repeat.
    if (tries >= TRIES_BEFORE_WHOLE_TABLES || drafted.watches() || !isDraftCurrent()) {
      try {
        redraft(rows);
      } catch (RuntimeException e) {
        if (countedAsRollback) {
          rows.transaction().withdraw();
        }
        throw e;
      }
    }
    terms.checkStop.run();
    written = true;
    drafted.writeTo(rows);
  }

  /**
   * If nothing but the time has changed and the turn still withdraws, then a key depends on the
   * time. That time must then stand, or no turn would hold the right key.
   */
  private void renewTime() {
    if ((mayRenewTime || tries >= TRIES_BEFORE_WHOLE_TABLES) && terms.renewsTime.getAsBoolean()) {
      mayRenewTime = !isDraftCurrent();
      transcript.discardDraft();
    }
  }

  /** Whether the turn holds all that the draft claims, and finds that as the draft has read it. */
  private boolean isDraftCurrent() {
    return transcript.draftIfComplete() != null
        && transcript.failure() == null
        && Claim.covers(held, drafted.all)
        && drafted.areUnchangedIn(database);
  }

  private void redraft(RowAccess rows) {
    baseline = transcript.tryBringToView(true, terms.limits);
    if (baseline == null && !terms.mayPin) {
      rows.transaction().withdraw();
      throw new SnapshotNeeded();
    } else if (baseline == null) {
      baseline = transcript.bringToNewestSnapshot(terms.limits);
    }
    RuntimeException failure = transcript.failure();
    if (failure != null) {
      throw failure; // It is true of a state that existed, so it needs no key.
    }
    drafted = claimsOf(transcript.draft());
    if (!Claim.covers(held, drafted.all)) {
      throw rows.transaction().withdraw();
    }
  }

  /** With its tables held whole, a draft has nothing to watch for. */
  private DraftClaims claimsOf(Draft draft) {
    return draft.claims(draft.baseline().isView() && tries < TRIES_BEFORE_WHOLE_TABLES);
  }

  private void closeBaseline() {
    Baseline open = baseline;
    if (open != null) {
      baseline = null;
      open.close();
    }
  }

  private List<Claim> heldAndDrafted() {
    Set<Claim> both = new LinkedHashSet<>(held);
    both.addAll(drafted.all);
    both.removeIf(TranscriptCommitter::isOfDroppedTable);
    return List.copyOf(both);
  }

  private List<Claim> wholeTables() {
    Catalog catalog = database.catalog();
    List<Claim> claims = new ArrayList<>();
    for (TableDescriptor table : transcript.tablesIn(catalog, terms.limits)) {
      Claim.Mode mode = transcript.mayChange(table) ? Claim.Mode.WRITE : Claim.Mode.READ;
      claims.add(new Claim(table.handle(), Claim.WHOLE_TABLE, mode));
    }
    return claims;
  }

  private static boolean isOfDroppedTable(Claim claim) {
    return claim.table().stateUnlessDropped() == null;
  }
}
