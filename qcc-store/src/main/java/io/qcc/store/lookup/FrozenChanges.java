package io.qcc.store.lookup;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * What a transaction had changed of one table at some moment. Its later statements leave this be.
 *
 * @param hidden the ids of the stored rows that it had updated or deleted
 * @param rows those that it had inserted or updated, each with its id after its values
 */
public record FrozenChanges(RoaringBitmap hidden, List<@Nullable Object[]> rows) {}
