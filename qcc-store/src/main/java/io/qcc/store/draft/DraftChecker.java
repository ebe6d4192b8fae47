package io.qcc.store.draft;

import io.qcc.store.core.ForeignKey;
import io.qcc.store.lookup.Search;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.UniqueColumns;
import io.qcc.store.txn.Violations;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Holds the changes of one statement to the constraints, as SQL does at the statement's end. What
 * it reads for that goes on the draft's record, since the statement's outcome rests on it.
 */
final class DraftChecker {
  private final Draft draft;
  private final List<Draft.Change> changes;

  DraftChecker(Draft draft, List<Draft.Change> changes) {
    this.draft = draft;
    this.changes = changes;
  }

  void check(boolean leftToCommit) {
    if (!leftToCommit) {
      for (int i = 0; i < changes.size(); i++) {
        checkRules(changes.get(i));
      }
      for (int i = 0; i < changes.size(); i++) {
        checkUniqueValues(changes.get(i));
      }
    }
    for (int i = 0; i < changes.size(); i++) {
      checkParents(changes.get(i));
    }
    if (!leftToCommit) {
      removedParents().forEach(this::checkChildren);
    }
  }

  private static void checkRules(Draft.Change change) {
    DraftTable table = change.row().table;
    @Nullable Object[] version = change.row().current;
    if (version != null && table.layout.checksRows) {
      RowBuffer row = new RowBuffer(table.layout);
      for (int column : table.descriptor.rules().checkedColumns()) {
        row.set(column, version[column]);
      }
      table.descriptor.rules().check(row.cells, row.objects, 0);
    }
  }

  private static void checkUniqueValues(Draft.Change change) {
    DraftTable table = change.row().table;
    for (UniqueColumns unique : table.layout.uniques) {
      RowKey value = newKeyIn(change, unique.columns());
      if (value != null) {
        Search search = Search.ofValues(table.layout, unique.columns(), unique.columns(), value);
        int holders = 0;
        Iterator<@Nullable Object[]> found = table.rowsOf(table.probe(search, false, row -> true));
        for (; found.hasNext(); found.next()) {
          holders++;
        }
        if (holders > 1) {
          throw Violations.duplicateValue(table.layout, unique, value);
        }
      }
    }
  }

  private void checkParents(Draft.Change change) {
    for (ForeignKey reference : change.row().table.descriptor.outgoing()) {
      RowKey key = newKeyIn(change, reference.columns());
      if (key != null && draft.tableOf(reference.parent()).rowWithKey(key).current == null) {
        throw Violations.danglingReference(reference, key);
      }
    }
  }

  private Map<DraftTable, List<DraftRow>> removedParents() {
    Map<DraftTable, List<DraftRow>> removed = new LinkedHashMap<>(0);
    for (Draft.Change change : changes) {
      DraftRow row = change.row();
      if (row.current == null && !row.table.descriptor.incoming().isEmpty()) {
        removed.computeIfAbsent(row.table, absent -> new ArrayList<>()).add(row);
      }
    }
    return removed;
  }

  private void checkChildren(DraftTable parent, List<DraftRow> removed) {
    for (ForeignKey reference : parent.descriptor.incoming()) {
      DraftTable child = draft.tableOf(reference.child());
      int[] order = child.stored().orderLeadingWith(reference.columns());
      if (order == null) {
        requireNoChild(reference, Search.ofAllRows(child.layout), removed);
        continue;
      }
      for (DraftRow row : removed) {
        requireNoChild(
            reference,
            Search.ofValues(child.layout, order, reference.columns(), row.key),
            List.of(row));
      }
    }
  }

  private void requireNoChild(ForeignKey reference, Search search, List<DraftRow> removed) {
    DraftTable child = draft.tableOf(reference.child());
    Map<RowKey, DraftRow> byKey = new HashMap<>();
    removed.forEach(row -> byKey.put(row.key, row));
    Predicate<@Nullable Object[]> refersToOne =
        row -> byKey.containsKey(child.layout.keyInRow(reference.columns(), row));
    Probe probe = child.probe(search, false, refersToOne);
    Iterator<@Nullable Object[]> found = child.rowsOf(probe);
    if (found.hasNext()) {
      RowKey key = child.layout.keyInRow(reference.columns(), found.next());
      throw Violations.danglingReference(reference, Objects.requireNonNull(key));
    }
    probe.isRepeatedByCommit = () -> removed.stream().allMatch(row -> row.current == null);
  }

  /** Returns the key that some columns of a changed row hold, unless they held it before. */
  private static @Nullable RowKey newKeyIn(Draft.Change change, int[] columns) {
    Layout layout = change.row().table.layout;
    @Nullable Object[] before = change.before();
    @Nullable Object[] after = change.row().current;
    RowKey key = after == null ? null : layout.keyInRow(columns, after);
    return key == null || (before != null && key.equals(layout.keyInRow(columns, before)))
        ? null
        : key;
  }
}
