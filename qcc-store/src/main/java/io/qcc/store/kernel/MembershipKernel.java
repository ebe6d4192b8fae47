package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import org.agrona.collections.LongHashSet;

/** IN with a list of constants, for a type that is held as cells. */
final class MembershipKernel extends Kernel {
  private final Kernel operand;
  private final LongHashSet members = new LongHashSet();
  private final long otherwise;

  MembershipKernel(Batch batch, Expr.InList in, Kernel operand) {
    super(batch, Type.BOOLEAN);
    this.operand = operand;
    this.otherwise = in.constants().contains(null) ? Cells.NULL : 0;
    for (Object constant : in.constants()) {
      try {
        members.add(Cells.toCell(in.operand().type(), constant));
      } catch (InvalidRequestException expected) {
        // No value of the operand's type equals this one.
      }
    }
  }

  static boolean handles(Expr.InList in) {
    return in.others().isEmpty() && !Cells.isObject(in.operand().type());
  }

  @Override
  void compute(int count) {
    long[] values = operand.evaluate().cells;
    long[] cells = out.room(count);
    for (int i = 0; i < count; i++) {
      cells[i] = values[i] == Cells.NULL ? Cells.NULL : members.contains(values[i]) ? 1 : otherwise;
    }
  }
}
