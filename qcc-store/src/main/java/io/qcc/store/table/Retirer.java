package io.qcc.store.table;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Takes the pages that a {@link LiveTable} replaces. While that is a fork, it only notes its
 * origin's.
 */
final class Retirer implements Consumer<Page> {
  private final Pager pager;
  private final int tableId;

  /** Only the fork's own thread uses it. */
  private final List<Page> superseded = new ArrayList<>();

  /**
   * Pages born up to this generation belong to the origin. It is -1 once the fork is published, and
   * owns all its pages.
   */
  private volatile long forkedAt;

  Retirer(Pager pager, int tableId, long forkedAt) {
    this.tableId = tableId;
    this.pager = pager;
    this.forkedAt = forkedAt;
  }

  @Override
  public void accept(Page page) {
    if (ColumnPages.isBornAfter(page, forkedAt)) {
      pager.retire(page, tableId);
    } else {
      superseded.add(page);
    }
  }

  void publish() {
    forkedAt = -1;
  }

  boolean isPublished() {
    return forkedAt < 0;
  }

  void retireSuperseded() {
    assert isPublished() && pager.isOutsideGuards();
    superseded.forEach(this);
    superseded.clear();
  }
}
