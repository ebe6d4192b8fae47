package io.qcc.store.table;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An immutable map from names in any letter case, which iterates in their order.
 *
 * <p>It is a persistent AVL tree: a change copies one path, and shares the rest with the map that
 * it was made from. So a new version of a catalog costs time in the logarithm of its size.
 */
public final class NameMap<V> extends AbstractMap<String, V> {
  private static final NameMap<?> EMPTY = new NameMap<>(null);

  private final @Nullable Node<V> root;

  private NameMap(@Nullable Node<V> root) {
    this.root = root;
  }

  @SuppressWarnings("unchecked") // It holds no value of any type.
  public static <V> NameMap<V> empty() {
    return (NameMap<V>) EMPTY;
  }

  /** Returns a new, mutable set that compares names as this map does. */
  public static Set<String> setOf(Collection<String> names) {
    Set<String> set = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    set.addAll(names);
    return set;
  }

  public NameMap<V> with(String name, V value) {
    return new NameMap<>(insert(root, name, value));
  }

  public NameMap<V> without(String name) {
    return new NameMap<>(delete(root, name));
  }

  /** Returns a map of the same names, without comparing any. */
  public <W> NameMap<W> mapValues(Function<V, W> mapper) {
    return new NameMap<>(map(root, mapper));
  }

  /**
   * Returns this map's names that the other lacks, or has with another value. Subtrees that the two
   * share are skipped, so for two versions of one map the cost follows the changes between them.
   */
  public List<String> namesThatDifferIn(NameMap<V> other) {
    List<String> names = new ArrayList<>();
    if (root != other.root) {
      other.addDifferences(root, names);
    }
    return names;
  }

  @Override
  public @Nullable V get(@Nullable Object name) {
    Node<V> node = name instanceof String wanted ? find(wanted) : null;
    return node == null ? null : node.value;
  }

  @Override
  public boolean containsKey(@Nullable Object name) {
    return get(name) != null;
  }

  @Override
  public int size() {
    return sizeOf(root);
  }

  @Override
  public Set<Entry<String, V>> entrySet() {
    return new AbstractSet<>() {
      @Override
      public Iterator<Entry<String, V>> iterator() {
        List<Entry<String, V>> entries = new ArrayList<>(size());
        collect(root, entries);
        return Collections.unmodifiableList(entries).iterator();
      }

      @Override
      public int size() {
        return sizeOf(root);
      }
    };
  }

  int height() {
    return heightOf(root);
  }

  private @Nullable Node<V> find(String name) {
    Node<V> node = root;
    while (node != null) {
      // A plan has each name as it is spelled here, and equal strings compare much faster.
      int order = name.equals(node.name) ? 0 : name.compareToIgnoreCase(node.name);
      if (order == 0) {
        return node;
      }
      node = order < 0 ? node.left : node.right;
    }
    return null;
  }

  private void addDifferences(@Nullable Node<V> theirs, List<String> names) {
    Node<V> own = theirs == null ? null : find(theirs.name);
    if (theirs != null && theirs != own) {
      if (own == null || !own.value.equals(theirs.value)) {
        names.add(theirs.name);
      }
      addDifferences(theirs.left, names);
      addDifferences(theirs.right, names);
    }
  }

  private static <V> Node<V> insert(@Nullable Node<V> node, String name, V value) {
    if (node == null) {
      return new Node<>(name, value, null, null);
    }
    int order = name.compareToIgnoreCase(node.name);
    if (order == 0) {
      return new Node<>(name, value, node.left, node.right);
    }
    return order < 0
        ? balanced(node, insert(node.left, name, value), node.right)
        : balanced(node, node.left, insert(node.right, name, value));
  }

  private static <V> @Nullable Node<V> delete(@Nullable Node<V> node, String name) {
    if (node == null) {
      return null;
    }
    int order = name.compareToIgnoreCase(node.name);
    if (order != 0) {
      return order < 0
          ? balanced(node, delete(node.left, name), node.right)
          : balanced(node, node.left, delete(node.right, name));
    } else if (node.right == null) {
      return node.left;
    }
    Node<V> successor = node.right;
    while (successor.left != null) {
      successor = successor.left;
    }
    return balanced(successor, node.left, delete(node.right, successor.name));
  }

  /** Puts an entry above two trees whose heights differ by at most 2, and rotates if they do. */
  private static <V> Node<V> balanced(
      Node<V> entry, @Nullable Node<V> left, @Nullable Node<V> right) {
    if (left != null && left.height > heightOf(right) + 1) {
      Node<V> inner = left.right;
      return inner != null && inner.height > heightOf(left.left)
          ? inner.above(left.above(left.left, inner.left), entry.above(inner.right, right))
          : left.above(left.left, entry.above(inner, right));
    } else if (right != null && right.height > heightOf(left) + 1) {
      Node<V> inner = right.left;
      return inner != null && inner.height > heightOf(right.right)
          ? inner.above(entry.above(left, inner.left), right.above(inner.right, right.right))
          : right.above(entry.above(left, inner), right.right);
    }
    return entry.above(left, right);
  }

  private static <V, W> @Nullable Node<W> map(@Nullable Node<V> node, Function<V, W> mapper) {
    return node == null
        ? null
        : new Node<>(
            node.name, mapper.apply(node.value), map(node.left, mapper), map(node.right, mapper));
  }

  private static <V> void collect(@Nullable Node<V> node, List<Entry<String, V>> entries) {
    if (node != null) {
      collect(node.left, entries);
      entries.add(Map.entry(node.name, node.value));
      collect(node.right, entries);
    }
  }

  private static int heightOf(@Nullable Node<?> node) {
    return node == null ? 0 : node.height;
  }

  private static int sizeOf(@Nullable Node<?> node) {
    return node == null ? 0 : node.size;
  }

  private static final class Node<V> {
    final String name;
    final V value;
    final @Nullable Node<V> left;
    final @Nullable Node<V> right;
    final int height;
    final int size;

    Node(String name, V value, @Nullable Node<V> left, @Nullable Node<V> right) {
      this.name = name;
      this.value = value;
      this.left = left;
      this.right = right;
      this.height = 1 + Math.max(heightOf(left), heightOf(right));
      this.size = 1 + sizeOf(left) + sizeOf(right);
    }

    /** Returns a node with this one's entry and other children. */
    Node<V> above(@Nullable Node<V> newLeft, @Nullable Node<V> newRight) {
      return new Node<>(name, value, newLeft, newRight);
    }
  }
}
