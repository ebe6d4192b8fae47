package io.qcc.store.model;

import io.qcc.store.Workspace;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/** One thing that a transaction does, both to a store and to the model. Each gives what it saw. */
record Step(String text, List<Need> needs, Action onStore, Effect onModel) {
  enum Use {
    READ,
    WRITE,
    ACCUMULATE,
    APPEND
  }

  /** A row, a prefix or a table that must be declared. */
  record Need(Use use, Key key) {}

  /** The workspace is null for a statement that is a transaction by itself. */
  interface Action extends BiFunction<Venue, Workspace, Object> {}

  /** It is told what the store gave only where the store has a choice, and else null. */
  interface Effect extends BiFunction<Model, Object, Object> {}

  static Step of(String text, List<Need> needs, Action onStore, Function<Model, Object> onModel) {
    return new Step(text, needs, onStore, (model, chosen) -> onModel.apply(model));
  }

  static Need reading(Key key) {
    return new Need(Use.READ, key);
  }

  static Need writing(Key key) {
    return new Need(Use.WRITE, key);
  }

  @Override
  public String toString() {
    return text;
  }
}
