package io.qcc.engine;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import io.qcc.engine.jvm.Headroom;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;

/**
 * Steps that run at once, each on a thread of its own, and what must hold afterwards. Lincheck runs
 * them as a scenario, since it misses short windows in code that starts its own threads.
 */
final class Race {
  static final int INTERLEAVINGS = Integer.getInteger("qcc.interleavings", 50);

  private static final List<String> UNSHARED =
      Stream.of(Headroom.class, Spans.class, Walks.class).map(Class::getName).toList();

  /** Lincheck makes the objects that it tests by itself, so they find their race through this. */
  private static Supplier<Race> current;

  private final Runnable[] steps;
  private BooleanSupplier outcome;

  private Race(Runnable[] steps) {
    this.steps = steps;
  }

  static Race race(Runnable... steps) {
    return new Race(steps);
  }

  Race then(BooleanSupplier holds) {
    outcome = holds;
    return this;
  }

  /** Checks a short race, for which many interleavings cost little. */
  static void check(Supplier<Race> setUp) {
    check(Math.max(400, 4 * INTERLEAVINGS), setUp);
  }

  /**
   * Fails if a step throws or hangs, or the outcome is false, in any interleaving that is tried.
   */
  static synchronized void check(int interleavings, Supplier<Race> setUp) {
    current = setUp;
    List<List<Actor>> threads = new ArrayList<>();
    for (int index = setUp.get().steps.length - 1; index >= 0; index--) {
      threads.add(0, List.of(new Actor(method("step", int.class), List.of(index))));
    }
    List<Actor> afterwards = List.of(new Actor(method("holds"), List.of()));
    new ModelCheckingOptions()
        .iterations(0)
        .addCustomScenario(new ExecutionScenario(List.of(), threads, afterwards, null))
        .invocationsPerIteration(interleavings)
        .minimizeFailedScenario(false)
        .sequentialSpecification(Expected.class)
        .addGuarantee(forClasses(Race::sharesNothing).allMethods().ignore())
        .check(Actual.class);
  }

  /**
   * Whether a class is immutable or confined to a thread. Lincheck would spend most of its switches
   * inside these, and would take the recursion of {@link Headroom} for a livelock.
   */
  private static boolean sharesNothing(String className) {
    return className.startsWith("io.qcc.api.keys.") || UNSHARED.contains(className);
  }

  private static Method method(String name, Class<?>... parameters) {
    try {
      return Actual.class.getMethod(name, parameters);
    } catch (NoSuchMethodException e) {
      throw new AssertionError(e);
    }
  }

  /** Lincheck makes one for each interleaving, and does not trace the making. */
  public static final class Actual {
    private final Race race = current.get();

    public void step(int index) {
      race.steps[index].run();
    }

    public boolean holds() {
      return race.outcome.getAsBoolean();
    }
  }

  /** The results that Lincheck compares with those of {@link Actual}. */
  public static final class Expected {
    public void step(int index) {}

    public boolean holds() {
      return true;
    }
  }
}
