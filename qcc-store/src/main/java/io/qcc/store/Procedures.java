package io.qcc.store;

import io.qcc.store.procedure.CallSpec;
import io.qcc.store.sqlstate.Refusal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Procedures by name and version. Immutable. A version keeps its meaning for as long as any log
 * holds a call of it, so a change is added as the next version.
 */
public final class Procedures {
  private static final Procedures NONE = new Procedures(Map.of());

  private final Map<Key, Procedure> all;

  private record Key(String name, int version) {}

  private Procedures(Map<Key, Procedure> all) {
    this.all = all;
  }

  /** {@return no procedures but the built-in ones for SQL} */
  public static Procedures none() {
    return NONE;
  }

  /**
   * {@return these and one more}
   *
   * @param name up to 128 characters, which do not start with {@code qcc.}
   * @param version from 1
   * @param procedure what it does
   * @throws IllegalArgumentException if there is that version of that name already
   */
  public Procedures with(String name, int version, Procedure procedure) {
    CallSpec call = CallSpec.of(name, version, List.of());
    Map<Key, Procedure> more = new HashMap<>(all);
    if (name.startsWith(CallSpec.BUILT_IN)) {
      throw Refusal.INVALID_NAME.of(
          "The names that start with " + CallSpec.BUILT_IN + " are QCC's own");
    } else if (more.put(new Key(name, version), Objects.requireNonNull(procedure, "procedure"))
        != null) {
      throw Refusal.DUPLICATE_OBJECT.of("There is " + call.label() + " already");
    }
    return new Procedures(Map.copyOf(more));
  }

  @Nullable Procedure find(String name, int version) {
    return all.get(new Key(name, version));
  }
}
