package io.qcc.store.txn;

import io.qcc.store.core.TableHandle;
import io.qcc.store.table.RowKey;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * One thing that statements declare.
 *
 * @param prefix a key, or its first parts. With none, it stands for the table
 */
public record Claim(TableHandle table, RowKey prefix, Mode mode) {
  public static final RowKey WHOLE_TABLE = new RowKey();

  /** What is done with the rows. */
  public enum Mode {
    READ,
    WRITE,
    ACCUMULATE,
    /** Writes the row of a key that the claimant has drawn, and whose draw is still open. */
    GENERATE,
    /** Adds rows to a table that has no key. */
    APPEND
  }

  /** Whether the holder of some claims may do all that others allow. */
  public static boolean covers(List<Claim> held, List<Claim> needed) {
    if (held.equals(needed)) {
      return true;
    }
    Set<Claim> had = new HashSet<>(held);
    List<Claim> others = needed.stream().filter(claim -> !claim.isIn(had)).toList();
    return others.isEmpty()
        || declare(held, new Declaration()).covers(declare(others, new Declaration()));
  }

  /** A declaration keeps a row's key beside its whole table, so it cannot tell this by itself. */
  private boolean isIn(Set<Claim> claims) {
    return claims.contains(this)
        || claims.contains(new Claim(table, WHOLE_TABLE, Mode.WRITE))
        || (mode == Mode.READ && claims.contains(new Claim(table, WHOLE_TABLE, Mode.READ)));
  }

  /** Replaces the content of a declaration, and returns it. */
  static Declaration declare(Collection<Claim> claims, Declaration declared) {
    declared.clear();
    for (Claim claim : claims) {
      switch (claim.mode) {
        case READ -> declared.addPrefix(claim.table, claim.prefix, false);
        case WRITE -> declared.addPrefix(claim.table, claim.prefix, true);
        case ACCUMULATE -> declared.addKey(claim.table, claim.prefix, KeySlots.Mode.ACCUMULATE);
        case GENERATE -> declared.addDrawn(claim.table, claim.table.keyLayout.codeOf(claim.prefix));
        case APPEND -> declared.addAppend(claim.table);
      }
    }
    return declared;
  }
}
