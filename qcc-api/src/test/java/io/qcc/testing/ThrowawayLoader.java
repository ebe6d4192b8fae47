package io.qcc.testing;

import java.io.File;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a task from a fresh copy of the class path, as a server does with an application. */
public final class ThrowawayLoader {
  private ThrowawayLoader() {}

  /** Runs the task on this thread. The copy must then unload. */
  public static void assertUnloadsAfter(Class<? extends Runnable> task) throws Exception {
    Eventually.collected(run(task, ""));
  }

  /** Runs the task where any use of one class throws {@link NoClassDefFoundError}. */
  public static void runWithout(String className, Class<? extends Runnable> task) throws Exception {
    run(task, className);
  }

  private static Reference<ClassLoader> run(Class<?> task, String missing) throws Exception {
    List<URL> urls = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    try (URLClassLoader loader =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (name.equals(missing)) {
              throw new ClassNotFoundException(name);
            }
            return super.findClass(name);
          }
        }) {
      ((Runnable) loader.loadClass(task.getName()).getConstructor().newInstance()).run();
      return new WeakReference<>(loader);
    }
  }
}
