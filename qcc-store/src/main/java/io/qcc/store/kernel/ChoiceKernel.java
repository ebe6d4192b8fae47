package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Vector;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * CASE and COALESCE. It starts with the last result, and lays each earlier one over that. Objects
 * are first given codes in one dictionary.
 */
final class ChoiceKernel extends Kernel {
  /** Dictionaries are joined only if they have no more entries than this in all. */
  private static final int MAX_JOINED = 256;

  /** The results from the last to the first. */
  private final List<Kernel> arms = new ArrayList<>();

  /** The condition of each arm but the last. A COALESCE has none. */
  private final List<Kernel> conditions = new ArrayList<>();

  private final Vector[] results;

  /** The dictionary of the arms' entries, which is kept for as long as they are the same. */
  private Object[] joined = {};

  private Dictionary ofJoined = new Dictionary();

  ChoiceKernel(Batch batch, Expr.Operation node, Kernel[] operands) {
    super(batch, node.type());
    arms.add(operands[operands.length - 1]);
    for (int i = operands.length - 2; i >= 0; i--) {
      arms.add(operands[i]);
      if (node.operator() == Operator.CASE) {
        conditions.add(operands[--i]);
      }
    }
    this.results = new Vector[arms.size()];
  }

  @Override
  void compute(int count) {
    Arrays.setAll(results, arm -> arms.get(arm).evaluate());
    long[] offsets = new long[results.length];
    if (shareAScale() || joinDictionaries(offsets)) {
      choose(offsets, count);
    } else {
      chooseObjects(count);
    }
  }

  private boolean shareAScale() {
    Vector model = null;
    for (int arm = 0; arm < results.length; arm++) {
      if (!isNull(arm)) {
        model = model != null ? model : results[arm];
        if (!model.sortsByCellsWith(results[arm])) {
          return false;
        }
      }
    }
    if (model != null) {
      out.dictionary = null;
      out.scale = model.scale;
    }
    return true;
  }

  /** Gives its vector the entries of all arms, and notes where those of each start. */
  private boolean joinDictionaries(long[] offsets) {
    List<Object> entries = new ArrayList<>();
    for (int arm = 0; arm < results.length; arm++) {
      Dictionary dictionary = results[arm].dictionary;
      offsets[arm] = entries.size();
      if (dictionary == null ? !isNull(arm) : entries.size() + dictionary.size() > MAX_JOINED) {
        return false;
      }
      for (int code = 0; dictionary != null && code < dictionary.size(); code++) {
        entries.add(dictionary.entry(code));
      }
    }
    if (!entries.equals(Arrays.asList(joined))) {
      joined = entries.toArray();
      ofJoined = new Dictionary(joined);
    }
    out.dictionary = ofJoined;
    return true;
  }

  private void choose(long[] offsets, int count) {
    long[] cells = out.room(count);
    System.arraycopy(results[0].cells, 0, cells, 0, count);
    for (int arm = 1; arm < results.length; arm++) {
      long[] values = results[arm].cells;
      long offset = offsets[arm];
      if (conditions.isEmpty()) {
        for (int i = 0; i < count; i++) {
          cells[i] = values[i] == Cells.NULL ? cells[i] : values[i] + offset;
        }
      } else {
        long[] holds = conditions.get(arm - 1).evaluate().cells;
        for (int i = 0; i < count; i++) {
          // Only a code has an offset, and it is negative only if it is NULL.
          long value = values[i] + (offset & ~(values[i] >> 63));
          cells[i] ^= (cells[i] ^ value) & -(holds[i] & 1);
        }
      }
    }
  }

  /** Gives each row an entry of its own. */
  private void chooseObjects(int count) {
    long[] cells = out.room(count);
    Arrays.fill(cells, 0, count, 0);
    for (int arm = 1; arm < results.length; arm++) {
      boolean isCase = !conditions.isEmpty();
      long[] tests = (isCase ? conditions.get(arm - 1).evaluate() : results[arm]).cells;
      for (int i = 0; i < count; i++) {
        cells[i] = (isCase ? tests[i] == 1 : tests[i] != Cells.NULL) ? arm : cells[i];
      }
    }
    Object[] entries = new Object[count];
    int size = 0;
    for (int i = 0; i < count; i++) {
      Object entry = entryOf(results[(int) cells[i]], i);
      cells[i] = entry == null ? Cells.NULL : size;
      if (entry != null) {
        entries[size++] = entry;
      }
    }
    out.dictionary = new Dictionary(Arrays.copyOf(entries, size));
  }

  private static @Nullable Object entryOf(Vector values, int row) {
    long cell = values.cells[row];
    if (cell == Cells.NULL) {
      return null;
    }
    Dictionary dictionary = values.dictionary;
    return dictionary != null
        ? dictionary.entry((int) cell)
        : BigDecimal.valueOf(cell, values.scale);
  }

  private boolean isNull(int arm) {
    return arms.get(arm) instanceof ConstantKernel constant && constant.isNull();
  }
}
