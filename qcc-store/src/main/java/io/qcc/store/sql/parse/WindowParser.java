package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.WindowDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads what follows OVER, and the WINDOW clause. */
final class WindowParser {
  private static final Set<String> FRAME_UNITS = Keywords.setOf("groups range rows");
  private static final WindowDefinition.Bound CURRENT_ROW =
      new WindowDefinition.Bound(WindowDefinition.Bound.Kind.CURRENT_ROW, null);

  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final NameParser names;

  WindowParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
    names = new NameParser(tokens);
  }

  /** over: OVER (name | definition) */
  WindowDefinition over() {
    tokens.expect("over");
    return tokens.at("(") ? definition() : new WindowDefinition(name(), List.of(), List.of(), null);
  }

  /** windows: WINDOW name AS definition {, name AS definition} */
  List<WindowDefinition.Named> windows() {
    tokens.expect("window");
    List<WindowDefinition.Named> windows = new ArrayList<>();
    do {
      String name = name();
      tokens.expect("as");
      windows.add(new WindowDefinition.Named(name, definition()));
    } while (tokens.accept(","));
    return List.copyOf(windows);
  }

  private String name() {
    return names.name("the name of a window");
  }

  /** definition: ( [name] [PARTITION BY expression {, expression}] [orderBy] [frame] ) */
  private WindowDefinition definition() {
    tokens.expect("(");
    boolean hasBase = Keywords.isName(tokens.current()) && !tokens.next().is("by") && !atFrame();
    String base = hasBase ? name() : null;
    List<Expression> partition = new ArrayList<>();
    if (tokens.accept("partition", "by")) {
      do {
        partition.add(expressions.expression());
      } while (tokens.accept(","));
    }
    List<Select.SortKey> order =
        tokens.at("order") ? SelectParser.sortKeys(tokens, expressions) : List.of();
    WindowDefinition.Frame frame = atFrame() ? frame() : null;
    tokens.expect(")");
    return new WindowDefinition(base, List.copyOf(partition), order, frame);
  }

  private boolean atFrame() {
    return FRAME_UNITS.contains(tokens.current().key());
  }

  /** frame: (ROWS | RANGE) (bound | BETWEEN bound AND bound) */
  private WindowDefinition.Frame frame() {
    tokens.refuse("groups", "A frame of GROUPS");
    Token unit = tokens.takeKeyword();
    boolean hasEnd = tokens.accept("between");
    WindowDefinition.Bound start = bound();
    WindowDefinition.Bound end = CURRENT_ROW;
    if (hasEnd) {
      tokens.expect("and");
      end = bound();
    }
    if (start.kind() == WindowDefinition.Bound.Kind.UNBOUNDED_FOLLOWING
        || end.kind() == WindowDefinition.Bound.Kind.UNBOUNDED_PRECEDING
        || start.kind().compareTo(end.kind()) > 0) {
      throw tokens.invalid(unit, "the frame starts after its end");
    }
    tokens.refuse("exclude", "EXCLUDE in a frame");
    return new WindowDefinition.Frame(unit.is("range"), start, end);
  }

  /** bound: CURRENT ROW | (UNBOUNDED | value) (PRECEDING | FOLLOWING) */
  private WindowDefinition.Bound bound() {
    if (tokens.accept("current", "row")) {
      return CURRENT_ROW;
    }
    Expression amount = tokens.accept("unbounded") ? null : expressions.value();
    if (tokens.accept("preceding")) {
      return new WindowDefinition.Bound(
          amount == null
              ? WindowDefinition.Bound.Kind.UNBOUNDED_PRECEDING
              : WindowDefinition.Bound.Kind.PRECEDING,
          amount);
    } else if (tokens.accept("following")) {
      return new WindowDefinition.Bound(
          amount == null
              ? WindowDefinition.Bound.Kind.UNBOUNDED_FOLLOWING
              : WindowDefinition.Bound.Kind.FOLLOWING,
          amount);
    }
    throw tokens.expected("PRECEDING or FOLLOWING");
  }
}
