package io.qcc.store.session;

import io.qcc.store.core.TableHandle;
import io.qcc.store.draft.Baseline;
import io.qcc.store.draft.DraftClaims;
import io.qcc.store.draft.KeyDraws;
import io.qcc.store.explain.LookupExplanation;
import io.qcc.store.failure.QueryMemoryException;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.table.Layout;
import io.qcc.store.txn.Claim;
import io.qcc.store.txn.HeldNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Says how a change finds its rows, and what it would declare if it ran by itself now. That depends
 * on the rows, so it rehearses the change on a draft, which holds no key and is then dropped.
 * Confined to one thread.
 */
final class ChangeExplanation {
  /** More claims of one kind than this are summed up in a line. */
  private static final int MAX_LISTED = 4;

  private final Session session;
  private final Request request;
  private final BoundCatalog bound;
  private final List<String> lines = new ArrayList<>();

  /** Claims that differ only in their keys' values. */
  private record Kind(TableHandle table, Claim.Mode mode, int parts) {}

  /** The request is that of the change itself. */
  ChangeExplanation(Session session, Request request, BoundCatalog bound) {
    this.session = session;
    this.request = request;
    this.bound = bound;
  }

  List<String> lines() {
    WritePlan.RowChange change = (WritePlan.RowChange) request.planIn(bound);
    LoneChange lone = new LoneChange(session, request, change, bound);
    lines.add(verbOf(change) + " " + change.target());
    session.explainQueryOf(request).forEach(line -> lines.add("find: " + line));
    if (!((lone.needsDraft() || lone.mayNeedFewRows()) && rehearse(lone))) {
      HeldNames held = WholeTableWrites.namesToHold(change, bound.catalog);
      new TreeSet<>(held.written()).forEach(name -> declare("write all of " + nameOf(name)));
      new TreeSet<>(held.read()).forEach(name -> declare("read all of " + nameOf(name)));
    }
    return lines;
  }

  /** Returns false if the change turns out to be one for whole tables. */
  private boolean rehearse(LoneChange lone) {
    Transcript transcript = new Transcript(session.database, true);
    transcript.add(new StatementStep(session, request, lone.role(), KeyDraws.peeking()));
    try (Baseline baseline = bringForward(transcript, lone.needsDraft())) {
      if (baseline == null) {
        return false;
      }
      addClaims(transcript.draft().claims(baseline.isView()));
    }
    RuntimeException failure = transcript.failure();
    if (failure != null) {
      lines.add("fail: " + failure.getMessage());
    }
    return true;
  }

  private @Nullable Baseline bringForward(Transcript transcript, boolean needsDraft) {
    try {
      Baseline view = transcript.tryBringToView(true, request.budget);
      return view == null && needsDraft ? transcript.bringToNewestSnapshot(request.budget) : view;
    } catch (QueryMemoryException tooMany) {
      if (needsDraft) {
        throw tooMany;
      }
      return null;
    }
  }

  private void addClaims(DraftClaims claims) {
    Map<Kind, List<Claim>> byKind = new LinkedHashMap<>();
    for (Claim claim : claims.all) {
      byKind
          .computeIfAbsent(
              new Kind(claim.table(), claim.mode(), claim.prefix().length()),
              kind -> new ArrayList<>())
          .add(claim);
    }
    byKind.forEach(this::addClaims);
    Set<String> checks = new LinkedHashSet<>();
    claims.forEachWatched(
        (table, search) ->
            checks.add(
                "check at the commit: no row has come into the range of table "
                    + table.name()
                    + " that was searched by "
                    + LookupExplanation.nameOf(
                        search.order(), table, bound.indexesOn(table.name()))));
    lines.addAll(checks);
  }

  private void addClaims(Kind kind, List<Claim> claims) {
    Layout layout = kind.table.keyLayout;
    String table = "table " + layout.name();
    switch (kind.mode) {
      case APPEND -> declare("append to " + table);
      case GENERATE ->
          declare("write " + claims.size() + " row(s) of " + table + ", with new keys");
      case READ -> addRows("read ", layout, claims);
      case WRITE -> addRows("write ", layout, claims);
      case ACCUMULATE -> addRows("accumulate ", layout, claims);
    }
  }

  private void addRows(String verb, Layout table, List<Claim> claims) {
    if (claims.size() <= MAX_LISTED) {
      claims.forEach(claim -> declare(verb + table.describe(claim.prefix())));
    } else {
      boolean areRows = claims.get(0).prefix().length() == table.keyColumns.length;
      declare(
          verb + claims.size() + (areRows ? " rows" : " prefixes") + " of table " + table.name());
    }
  }

  private void declare(String claim) {
    lines.add("declare: " + claim);
  }

  private String nameOf(String held) {
    return (bound.catalog.tables.containsKey(held) ? "table " : "view ") + held;
  }

  private static String verbOf(WritePlan.RowChange change) {
    return change instanceof WritePlan.Update
        ? "update"
        : change instanceof WritePlan.Delete ? "delete from" : "insert into";
  }
}
