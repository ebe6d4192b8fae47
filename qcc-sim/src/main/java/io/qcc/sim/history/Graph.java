package io.qcc.sim.history;

import java.util.Arrays;
import org.agrona.collections.IntArrayList;

/** A directed graph of millions of edges, in primitive arrays. */
final class Graph {
  private static final int NONE = -1;

  private final int[] firstEdge;
  private final IntArrayList nextEdge = new IntArrayList();
  private final IntArrayList target = new IntArrayList();

  Graph(int nodes) {
    firstEdge = new int[nodes];
    Arrays.fill(firstEdge, NONE);
  }

  void addEdge(int from, int to) {
    nextEdge.addInt(firstEdge[from]);
    firstEdge[from] = target.size();
    target.addInt(to);
  }

  /** Returns the nodes of some cycle in order, or none. A depth-first search with no recursion. */
  int[] findCycle() {
    int[] untried = firstEdge.clone();
    boolean[] onPath = new boolean[firstEdge.length];
    IntArrayList path = new IntArrayList();
    for (int root = 0; root < firstEdge.length; root++) {
      path.addInt(root);
      while (!path.isEmpty()) {
        int node = path.getInt(path.size() - 1);
        int edge = untried[node];
        onPath[node] = edge != NONE;
        if (edge == NONE) {
          path.popInt();
          continue;
        }
        untried[node] = nextEdge.getInt(edge);
        int next = target.getInt(edge);
        if (onPath[next]) {
          return Arrays.copyOfRange(path.toIntArray(), path.indexOf(next), path.size());
        }
        path.addInt(next);
      }
    }
    return new int[0];
  }
}
