package io.qcc.api.keys;

import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Says what the ids of a set of keys stand for, where a layer above the scheduler has made them up.
 * Nothing is asked of it until somebody wants a dump, so it costs transactions nothing.
 *
 * <p>It is called from any thread, with no lock, and its owner may reuse it as soon as its
 * transaction has ended. So it must end, and change nothing, whatever it reads. It may then throw
 * or give nonsense: the caller checks afterwards that the transaction is still live.
 */
public interface Legend {
  /**
   * Lists what the keys stand for, each with its label and its mode.
   *
   * @param most how many to list
   * @return how many there are
   */
  int list(int most, BiConsumer<String, Mode> listing);

  /** Returns the label of one key, or null if it is not among the keys. */
  @Nullable String labelOf(long id);

  /** Returns a label with none of a user's values in it, such as the name of the key's table. */
  @Nullable String familyOf(long id);
}
