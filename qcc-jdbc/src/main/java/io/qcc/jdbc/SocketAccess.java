package io.qcc.jdbc;

import io.qcc.store.Store;
import io.qcc.store.StoreSocket;
import java.io.IOException;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** The values of the property {@code socket}: what the qcc command may do to the open store. */
enum SocketAccess {
  NONE,
  READ,
  WRITE;

  static SocketAccess named(@Nullable String name) throws SQLException {
    if (name == null) {
      return NONE;
    }
    for (SocketAccess access : values()) {
      if (access.name().equalsIgnoreCase(name)) {
        return access;
      }
    }
    throw Failures.cannotConnect("socket must be none, read or write, not " + name);
  }

  /** Returns a store that has just been opened, or closes it if it cannot listen. */
  Store grantTo(Store store) throws IOException {
    try {
      switch (this) {
        case NONE -> {}
        case READ -> StoreSocket.listen(store);
        case WRITE -> StoreSocket.listenForWrites(store);
      }
      return store;
    } catch (IOException | RuntimeException e) {
      store.close();
      throw e;
    }
  }
}
