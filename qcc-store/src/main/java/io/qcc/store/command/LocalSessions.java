package io.qcc.store.command;

import java.lang.reflect.Constructor;

/**
 * Gives the command a session on a store that it has opened. The session's class needs {@code
 * Store}, so it lies in that package, above this one. It would be part of the API for good if it
 * were public there, and is therefore found by its name.
 */
public final class LocalSessions {
  private LocalSessions() {}

  /** Returns a new session on a {@code Store}. Closing the session leaves the store open. */
  public static ClientSession on(AutoCloseable store) {
    try {
      Constructor<? extends ClientSession> constructor =
          Class.forName("io.qcc.store.LocalSession")
              .asSubclass(ClientSession.class)
              .getDeclaredConstructor(store.getClass(), boolean.class);
      constructor.setAccessible(true);
      return constructor.newInstance(store, false);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(store + " is not a Store", e);
    }
  }
}
