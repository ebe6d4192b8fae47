package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import org.agrona.collections.LongHashSet;

/** IN with a list of constants, for a type that is held as cells. */
final class MembershipKernel extends Kernel {
  /** Members that lie closer together than this are also kept as a bitmap. */
  private static final int MAX_BITS = 1 << 17;

  private final Kernel operand;
  private final LongHashSet members = new LongHashSet();
  private final long otherwise;
  private final long least;

  /** A bit for each distance from the least member, and one more that is clear. It may be empty. */
  private final long[] bitmap;

  MembershipKernel(Batch batch, Expr.InList in, Kernel operand) {
    super(batch, Type.BOOLEAN);
    this.operand = operand;
    this.otherwise = in.constants().contains(null) ? Cells.NULL : 0;
    for (Object constant : in.constants()) {
      try {
        if (constant != null) {
          members.add(Cells.toCell(in.operand().type(), constant));
        }
      } catch (InvalidRequestException expected) {
        // No value of the operand's type equals this one.
      }
    }
    this.least = members.stream().min(Long::compare).orElse(0L);
    long span = members.stream().max(Long::compare).orElse(0L) - least;
    boolean isDense = span >= 0 && span < MAX_BITS;
    this.bitmap = new long[isDense ? (int) (span + 1) / Long.SIZE + 1 : 0];
    if (isDense) {
      members.forEachLong(cell -> bitmap[(int) (cell - least) / Long.SIZE] |= 1L << (cell - least));
    }
  }

  static boolean handles(Expr.InList in) {
    return in.others().isEmpty() && !Cells.isObject(in.operand().type());
  }

  @Override
  void compute(int count) {
    long[] values = operand.evaluate().cells;
    long[] cells = out.room(count);
    if (bitmap.length == 0) {
      for (int i = 0; i < count; i++) {
        cells[i] = outcome(values[i], members.contains(values[i]) ? 1 : 0);
      }
      return;
    }
    long last = (long) Long.SIZE * bitmap.length - 1;
    for (int i = 0; i < count; i++) {
      long distance = values[i] - least;
      long outside = (distance | (last - distance)) >> 63;
      long bit = (distance & ~outside) | (last & outside);
      cells[i] = outcome(values[i], (bitmap[(int) (bit >>> 6)] >>> bit) & 1);
    }
  }

  private long outcome(long value, long found) {
    return value == Cells.NULL ? Cells.NULL : found | (otherwise & (found - 1));
  }
}
