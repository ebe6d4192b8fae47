package io.qcc.testing;

import java.io.File;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Shows that a library leaves nothing behind in a server that unloads it. */
public final class ThrowawayLoader {
  private ThrowawayLoader() {}

  /** Runs the task on this thread from a fresh copy of the class path, which must then unload. */
  public static void assertUnloadsAfter(Class<? extends Runnable> task) throws Exception {
    Eventually.collected(runInNewLoader(task));
  }

  private static Reference<ClassLoader> runInNewLoader(Class<?> task) throws Exception {
    List<URL> urls = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    try (URLClassLoader loader =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      ((Runnable) loader.loadClass(task.getName()).getConstructor().newInstance()).run();
      return new WeakReference<>(loader);
    }
  }
}
