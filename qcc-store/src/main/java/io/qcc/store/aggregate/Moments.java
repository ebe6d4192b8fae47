package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Expr.Aggregate.Function;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.PowersOfTen;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.List;
import java.util.stream.Stream;

/**
 * Variance, covariance and correlation, from the sums of the values and of their products.
 *
 * <p>The formula n Σxy - Σx Σy loses all its digits in floating point if the values lie close
 * together. Here it is computed exactly and then rounded, so that cannot happen.
 */
final class Moments implements Invertible {
  private final Reservation memory;

  /** They are the same object for a variance. */
  private final Variable first;

  private final Variable second;

  private final BinarySums products;

  /** Whether the squares of two variables are needed, as they are for a correlation. */
  private final boolean correlates;

  private final List<BinarySums> allSums;
  private final BinarySums scratch;
  private long[] counts = {};

  /** How many rows of each group have an infinity or a NaN. */
  private long[] undefined = {};

  /** The inputs are one or two numbers that are held as cells. */
  Moments(List<Expr> inputs, boolean correlates, Reservation memory) {
    this.memory = memory;
    this.correlates = correlates;
    this.first = new Variable(inputs.get(0).type(), memory);
    this.second = inputs.size() == 1 ? first : new Variable(inputs.get(1).type(), memory);
    this.products = new BinarySums(memory);
    this.allSums =
        correlates
            ? List.of(first.sums, second.sums, products, first.squares, second.squares)
            : Stream.of(first.sums, second.sums, products).distinct().toList();
    this.scratch = new BinarySums(memory);
    scratch.grow(1);
  }

  @Override
  public void grow(int capacity) {
    counts = memory.resize(counts, capacity);
    undefined = memory.resize(undefined, capacity);
    allSums.forEach(sums -> sums.grow(capacity));
  }

  @Override
  public void add(int[] groups, Vector[] args, int count, long position) {
    for (int i = 0; i < count; i++) {
      update(groups[i], args, i, 1);
    }
  }

  @Override
  public void merge(Accumulator other, int[] theirs, int[] own, int count) {
    Moments added = (Moments) other;
    for (int i = 0; i < count; i++) {
      counts[own[i]] += added.counts[theirs[i]];
      undefined[own[i]] += added.undefined[theirs[i]];
      for (int sum = 0; sum < allSums.size(); sum++) {
        allSums.get(sum).addSum(own[i], added.allSums.get(sum), theirs[i]);
      }
    }
  }

  @Override
  public void clear(int group) {
    counts[group] = 0;
    undefined[group] = 0;
    allSums.forEach(sums -> sums.clear(group));
  }

  @Override
  public long cellOf(Function function, int group) {
    int lost = function == Function.VAR_SAMP || function == Function.COVAR_SAMP ? 1 : 0;
    if (counts[group] <= lost) {
      return Cells.NULL;
    } else if (undefined[group] != 0) {
      return Cells.ofDouble(Double.NaN);
    }
    return correlates ? correlation(group) : covariance(group, counts[group] - lost);
  }

  @Override
  public void update(int group, Vector[] args, int row, int sign) {
    long firstCell = args[0].cells[row];
    long secondCell = args[args.length - 1].cells[row];
    if (firstCell == Cells.NULL || secondCell == Cells.NULL) {
      return;
    }
    counts[group] += sign;
    if (!first.isFinite(firstCell) || !second.isFinite(secondCell)) {
      undefined[group] += sign;
      return;
    }
    long one = first.significandOf(firstCell);
    long two = second.significandOf(secondCell);
    int oneExponent = first.exponentOf(firstCell);
    int twoExponent = second.exponentOf(secondCell);
    first.sums.add(group, sign * one, oneExponent);
    products.addProduct(group, sign * one, two, oneExponent + twoExponent);
    if (second != first) {
      second.sums.add(group, sign * two, twoExponent);
    }
    if (correlates) {
      first.squares.addProduct(group, sign * one, one, 2 * oneExponent);
      second.squares.addProduct(group, sign * two, two, 2 * twoExponent);
    }
  }

  private long covariance(int group, long degreesOfFreedom) {
    double divisor = (double) counts[group] * degreesOfFreedom * first.unit * second.unit;
    double quotient = comoment(group, products, first, second) / divisor;
    return Cells.ofDouble(Math.scalb(quotient, scratch.roundedExponent()));
  }

  /** It is NULL if either variable is constant, as the standard says. */
  private long correlation(int group) {
    double spreads = comoment(group, first.squares, first, first);
    int exponent = scratch.roundedExponent();
    spreads *= comoment(group, second.squares, second, second);
    exponent += scratch.roundedExponent();
    if (spreads == 0) {
      return Cells.NULL;
    }
    double root = Math.sqrt(Math.scalb(spreads, exponent & 1));
    double quotient = comoment(group, products, first, second) / root;
    double result = Math.scalb(quotient, scratch.roundedExponent() - (exponent >> 1));
    return Cells.ofDouble(Math.max(-1, Math.min(1, result)));
  }

  /** Returns n Σxy - Σx Σy, as {@link BinarySums#round} of the scratch gives it. */
  private double comoment(int group, BinarySums ofProducts, Variable one, Variable other) {
    scratch.clear(0);
    scratch.addMultiple(0, ofProducts, group, counts[group], 0);
    scratch.subtractProduct(0, one.sums, other.sums, group);
    return scratch.round(0);
  }

  /** One input. A decimal is summed as its cell, and the result is scaled. */
  private static final class Variable {
    final boolean isDouble;
    final double unit;
    final BinarySums sums;
    final BinarySums squares;

    Variable(Type type, Reservation memory) {
      this.isDouble = type.equals(Type.DOUBLE);
      this.unit = (double) PowersOfTen.of(type.scale());
      this.sums = new BinarySums(memory);
      this.squares = new BinarySums(memory);
    }

    boolean isFinite(long cell) {
      return !isDouble || Double.isFinite(Cells.toDouble(cell));
    }

    long significandOf(long cell) {
      return isDouble ? BinarySums.significandOf(Cells.toDouble(cell)) : cell;
    }

    int exponentOf(long cell) {
      return isDouble ? BinarySums.exponentOf(Cells.toDouble(cell)) : 0;
    }
  }
}
