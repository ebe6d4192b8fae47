package io.qcc.testing;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.assertj.core.api.Assertions;

/** Runs a test's static method in a JVM of its own, for one that needs flags or harms the JVM. */
public final class Scenario {
  private Scenario() {}

  /** Fails if the method throws, or anything is written to standard error. */
  public static void run(List<String> flags, Class<?> owner, String method, String... args)
      throws Exception {
    List<String> words = new ArrayList<>(List.of(owner.getName(), method));
    words.addAll(List.of(args));
    ChildJvm child = ChildJvm.run(flags, Scenario.class, words.toArray(String[]::new));
    Assertions.assertThat(child.cleanOutput()).isEqualTo("passed");
  }

  public static void main(String[] words) throws Exception {
    Object[] args = List.of(words).subList(2, words.length).toArray();
    Class<?>[] types = new Class<?>[args.length];
    Arrays.fill(types, String.class);
    Method method = Class.forName(words[0]).getDeclaredMethod(words[1], types);
    method.setAccessible(true);
    try {
      method.invoke(null, args);
      System.out.println("passed");
    } catch (InvocationTargetException e) {
      Ballast.drop();
      e.getCause().printStackTrace();
    } finally {
      System.exit(0); // a failure may have left threads waiting
    }
  }
}
