package io.qcc.store.draft;

import io.qcc.store.lookup.CommittedRows;
import io.qcc.store.lookup.Search;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.UniqueColumns;
import io.qcc.store.txn.Claim;
import io.qcc.store.txn.RowAccess;
import io.qcc.store.txn.RowWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How one table of a finished draft is committed: what it claims, and what those claims leave open.
 *
 * <p>Each probe is kept true through the turn in the first of these ways that serves:
 *
 * <ol>
 *   <li>It found a unique value. The row that has the value is claimed, so no other can have it.
 *   <li>The commit repeats it. That is so if it missed a unique value which the draft then took, or
 *       found no reference to a row which the draft removes.
 *   <li>Its rows share a prefix of the key, which is claimed.
 *   <li>Its rows are claimed, and it is <i>watched</i> for others that come into its range.
 *   <li>The table is claimed.
 * </ol>
 */
final class TableClaims {
  /** Each watched probe lengthens the pause in which its transaction commits. */
  private static final int MAX_WATCHED = 64;

  /** To claim more rows than this one by one would cost more than to wait for their table. */
  private static final int MAX_ROWS = 1 << 16;

  final DraftTable table;
  private final Layout layout;

  /** Maps each claimed prefix to whether it is written. */
  private final Map<RowKey, Boolean> prefixes = new LinkedHashMap<>(0);

  /** The probes that those prefixes keep true. */
  private final List<Probe> covered = new ArrayList<>(0);

  final List<Probe> watched = new ArrayList<>(0);

  TableClaims(DraftTable table, boolean mayWatch) {
    this.table = table;
    this.layout = table.layout;
    for (Probe probe : table.probes) {
      if (needsNoClaim(probe)) {
        continue;
      }
      if (mayWatch && watched.size() < MAX_WATCHED && isWatchable(probe)) {
        watched.add(probe);
      } else {
        covered.add(probe);
        prefixes.merge(probe.prefix, probe.writes, Boolean::logicalOr);
      }
    }
    if (table.rows.size() > MAX_ROWS) {
      prefixes.merge(Claim.WHOLE_TABLE, table.isChanged(), Boolean::logicalOr);
    }
    if (!layout.hasKey()) {
      claimKeylessRows();
    }
  }

  void addTo(List<Claim> claims) {
    prefixes.forEach(
        (prefix, write) -> claims.add(claim(prefix, write ? Claim.Mode.WRITE : Claim.Mode.READ)));
    if (!layout.hasKey()) {
      if (table.isChanged() && !prefixes.getOrDefault(Claim.WHOLE_TABLE, false)) {
        claims.add(claim(Claim.WHOLE_TABLE, Claim.Mode.APPEND));
      }
      return;
    }
    for (DraftRow row : table.rows.values()) {
      Claim.Mode mode = modeOf(row);
      if (!isInPrefix(row.key, mode != Claim.Mode.READ)) {
        claims.add(claim(row.key, mode));
      }
    }
  }

  /** Whether all that the claims cover is as the draft read it. They must be held. */
  boolean areUnchangedIn(CommittedRows held) {
    for (DraftRow row : table.rows.values()) {
      if (layout.hasKey() && !isUnchanged(row, held.withKey(row.key))) {
        return false;
      }
    }
    for (Probe probe : covered) {
      if (!probe.givesTheSameOn(held)) {
        return false;
      }
    }
    return true;
  }

  void writeTo(RowAccess access) {
    if (!table.isChanged()) {
      return;
    }
    RowWriter writer = new RowWriter(access, table.descriptor.handle());
    for (DraftRow row : table.rows.values()) {
      if (!row.isChanged()) {
        if (row.has(DraftRow.GENERATED)) {
          writer.useUp(row.key);
        }
      } else if (!layout.hasKey()) {
        writer.writeKeyless(row.stored, row.current);
      } else if (accumulates(row)) {
        addAmounts(row, writer);
      } else {
        writer.write(row.key, row.stored, row.current);
      }
    }
  }

  private static void addAmounts(DraftRow row, RowWriter writer) {
    @Nullable Object[] before = Objects.requireNonNull(row.stored);
    for (@Nullable Object[] sum : row.partialSums) {
      writer.addDifferences(row.key, before, sum);
      before = sum;
    }
    writer.addDifferences(row.key, before, Objects.requireNonNull(row.current));
  }

  /** Others may be adding to an accumulated row, so its values can be stale or torn. */
  private boolean isUnchanged(DraftRow row, @Nullable Object @Nullable [] now) {
    return accumulates(row) ? row.takesAdditionsAs(now) : row.isStoredAs(now);
  }

  private Claim.Mode modeOf(DraftRow row) {
    if (row.has(DraftRow.GENERATED)) {
      return Claim.Mode.GENERATE;
    } else if (accumulates(row)) {
      return Claim.Mode.ACCUMULATE;
    }
    return row.has(DraftRow.WRITTEN | DraftRow.ADDED_TO) ? Claim.Mode.WRITE : Claim.Mode.READ;
  }

  /** A search looks at the row even if it passes it by, since another sum might have matched. */
  private boolean accumulates(DraftRow row) {
    return row.uses == DraftRow.ADDED_TO && table.draft.mayAccumulate() && !table.isSearched();
  }

  private boolean isInPrefix(RowKey key, boolean write) {
    for (int length = 0; !prefixes.isEmpty() && length < key.length(); length++) {
      Boolean written = prefixes.get(key.prefix(length));
      if (written != null && (written || !write)) {
        return true;
      }
    }
    return false;
  }

  /** A row with no key can be claimed only with its table. */
  private void claimKeylessRows() {
    for (DraftRow row : table.rows.values()) {
      if (row.stored != null) {
        prefixes.merge(Claim.WHOLE_TABLE, row.has(DraftRow.WRITTEN), Boolean::logicalOr);
      }
    }
  }

  private boolean isWatchable(Probe probe) {
    return layout.hasKey()
        && probe.rows != null
        && probe.prefix.length() == 0
        && probe.search.order().length > 0;
  }

  private boolean needsNoClaim(Probe probe) {
    if (probe.rows == null) {
      return false;
    } else if (!probe.rows.isEmpty()) {
      // A row with no key is checked only by the probe that found it.
      return layout.hasKey()
          && (isOfUniqueValue(probe.search) || probe.isRepeatedByCommit.getAsBoolean());
    }
    return probe.isRepeatedByCommit.getAsBoolean()
        || (isOfUniqueValue(probe.search) && table.ownRowsOf(probe.search).hasNext());
  }

  private boolean isOfUniqueValue(Search search) {
    for (UniqueColumns unique : layout.uniques) {
      if (search.equal().length == unique.columns().length
          && Arrays.equals(search.order(), unique.columns())) {
        return true;
      }
    }
    return false;
  }

  private Claim claim(RowKey prefix, Claim.Mode mode) {
    return new Claim(table.descriptor.handle(), prefix, mode);
  }
}
