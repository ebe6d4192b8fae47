package io.qcc.sim.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** A random trace, and its figures as found by comparing every pair of cells. */
final class RandomTrace {
  private static final List<String> COLUMNS = List.of("w", "r", "a1", "a2");

  private final StringBuilder csv = new StringBuilder("txn," + String.join(",", COLUMNS));
  private final List<List<Cell>> transactions = new ArrayList<>();

  /** A key, and the first letter of its column. */
  private record Cell(String key, char use) {}

  RandomTrace(Random random) {
    int keys = 1 + random.nextInt(12);
    double[] fullShares = random.doubles(COLUMNS.size()).map(share -> share * share).toArray();
    for (int txn = 0; txn < 150; txn++) {
      List<Cell> cells = new ArrayList<>();
      do {
        csv.append('\n').append(txn);
        for (int column = 0; column < COLUMNS.size(); column++) {
          csv.append(',');
          if (random.nextDouble() < fullShares[column]) {
            String key = "k" + random.nextInt(keys);
            csv.append(key);
            cells.add(new Cell(key, COLUMNS.get(column).charAt(0)));
          }
        }
      } while (random.nextInt(5) == 0);
      transactions.add(cells);
    }
  }

  String csv() {
    return csv.toString();
  }

  int size() {
    return transactions.size();
  }

  int distinctKeys() {
    return (int) transactions.stream().flatMap(List::stream).map(Cell::key).distinct().count();
  }

  long uses(String key) {
    return transactions.stream()
        .filter(cells -> cells.stream().anyMatch(cell -> cell.key.equals(key)))
        .count();
  }

  int chain(boolean accumulatorsShare) {
    String sharing = accumulatorsShare ? "ra" : "r";
    int[] chains = new int[size()];
    for (int later = 0; later < size(); later++) {
      chains[later] = 1;
      for (int earlier = 0; earlier < later; earlier++) {
        if (conflict(transactions.get(earlier), transactions.get(later), sharing)) {
          chains[later] = Math.max(chains[later], chains[earlier] + 1);
        }
      }
    }
    return Arrays.stream(chains).max().orElseThrow();
  }

  private static boolean conflict(List<Cell> some, List<Cell> others, String sharing) {
    for (Cell one : some) {
      for (Cell other : others) {
        if (one.key.equals(other.key) && (one.use != other.use || sharing.indexOf(one.use) < 0)) {
          return true;
        }
      }
    }
    return false;
  }
}
