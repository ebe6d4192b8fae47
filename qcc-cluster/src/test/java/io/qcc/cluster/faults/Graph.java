package io.qcc.cluster.faults;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** A directed graph whose nodes are numbered from 0. */
final class Graph {
  private final List<List<Integer>> edges;

  Graph(int nodes) {
    edges = Stream.<List<Integer>>generate(ArrayList::new).limit(nodes).toList();
  }

  void addEdge(int from, int to) {
    edges.get(from).add(to);
  }

  /** Returns the nodes of some cycle in order, or none. A depth-first search with no recursion. */
  List<Integer> findCycle() {
    List<Iterator<Integer>> untried = edges.stream().map(List::iterator).toList();
    boolean[] onPath = new boolean[edges.size()];
    List<Integer> path = new ArrayList<>();
    for (int root = 0; root < edges.size(); root++) {
      path.add(root);
      while (!path.isEmpty()) {
        int node = path.get(path.size() - 1);
        onPath[node] = untried.get(node).hasNext();
        if (!onPath[node]) {
          path.remove(path.size() - 1);
          continue;
        }
        int next = untried.get(node).next();
        if (onPath[next]) {
          return path.subList(path.indexOf(next), path.size());
        }
        path.add(next);
      }
    }
    return List.of();
  }
}
