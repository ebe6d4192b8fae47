package io.qcc.store.page;

import io.qcc.store.disk.Extent;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Moves the pages at the end of the page file into its gaps, so that the file can be cut short.
 *
 * <p>A page is copied under its own lock, which its readers take too, so it may be in use
 * meanwhile. Its old extent is then freed as any other: it stays intact for as long as a checkpoint
 * names it. So a crash at any step finds each page where the durable checkpoint says.
 */
public final class Compaction {
  private Compaction() {}

  /**
   * Moves some of the given pages, and of those that open snapshots keep, the last first. No
   * checkpoint may be noting their extents meanwhile.
   */
  public static void run(Pager pager, List<Page> pages, long maxBytes) throws IOException {
    long target = pager.file().aimAtEnd();
    List<Candidate> beyond = new ArrayList<>();
    pages.forEach(page -> addIfBeyond(target, page, beyond));
    for (Page retained : pager.retainedPages()) {
      addIfBeyond(target, retained, beyond);
      for (Page overflow : retained.overflow()) {
        addIfBeyond(target, overflow, beyond);
      }
    }
    beyond.sort(Comparator.comparingLong(candidate -> -candidate.extent.offset()));
    long moved = 0;
    for (Candidate candidate : beyond.stream().distinct().toList()) {
      if (moved < maxBytes && candidate.page.moveDown()) {
        moved += candidate.extent.length();
      }
    }
  }

  private static void addIfBeyond(long target, Page page, List<Candidate> beyond) {
    Page.Stored stored = page.storedOrNull();
    if (stored != null && stored.extent().offset() >= target) {
      beyond.add(new Candidate(page, stored.extent()));
    }
  }

  private record Candidate(Page page, Extent extent) {}
}
