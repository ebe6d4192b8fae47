package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.function.DateFunctions;
import io.qcc.store.function.FunctionRegistry;
import io.qcc.store.function.StringFunctions;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;

/** Makes expressions of every operator and many functions, over two columns of each type. */
final class RandomExpressions {
  private static final List<Type> NUMBERS = RandomVectors.TYPES.subList(0, 7);
  private static final List<Type> TIMES = List.of(Type.DATE, Type.TIMESTAMP, Type.TIMESTAMPTZ);
  private static final String UNITS = "year quarter month week day hour minute second Days";

  private final Random random;
  private final RandomVectors values;

  RandomExpressions(Random random) {
    this.random = random;
    this.values = new RandomVectors(random);
  }

  Expr next() {
    while (true) {
      try {
        Expr expr = node(pick(RandomVectors.TYPES), random.nextInt(3));
        if (!expr.columns().isEmpty() && !expr.children().isEmpty()) {
          return expr;
        }
      } catch (IllegalArgumentException illTyped) {
        // The binder would refuse it too.
      }
    }
  }

  private Expr of(Type type, int depth) {
    if (depth > 0 && random.nextInt(3) > 0) {
      return Typing.cast(node(type, depth - 1), type);
    }
    return random.nextInt(4) == 0
        ? constant(type)
        : new Expr.ColumnRef(random.nextInt(2), RandomVectors.TYPES.indexOf(type), type);
  }

  /** Returns a node of that type, or of one like it. */
  private Expr node(Type type, int depth) {
    Supplier<Expr> same = () -> of(type, depth);
    Supplier<Expr> test = () -> of(Type.BOOLEAN, depth);
    switch (random.nextInt(12)) {
      case 0:
        return Typing.choice(
            List.of(test.get(), test.get()), List.of(same.get(), same.get(), same.get()));
      case 1:
        return call("coalesce nullif greatest least", same.get(), same.get());
      case 2:
        return call("coalesce greatest least", same.get(), same.get(), same.get());
      case 3:
        return Typing.cast(of(pick(relativesOf(type)), depth), type);
      default:
        break;
    }
    if (NUMBERS.contains(type)) {
      return number(type, depth);
    } else if (Values.isTime(type)) {
      Expr time = of(pick(TIMES), depth);
      return random.nextBoolean()
          ? call("date_trunc", Typing.constant(word(UNITS)), time)
          : DateFunctions.shifted(time, of(Type.INTEGER, depth), word(UNITS), type);
    }
    return type.equals(Type.STRING) ? string(depth) : condition(depth);
  }

  private Expr number(Type type, int depth) {
    Expr one = of(type, depth);
    Expr other = of(pick(NUMBERS), depth);
    Expr digits =
        random.nextInt(5) == 0 ? of(Type.INTEGER, 0) : Typing.constant(random.nextInt(-3, 21));
    Expr time = of(pick(TIMES), depth);
    return switch (random.nextInt(12)) {
      case 0, 1, 2 ->
          Typing.arithmetic(
              Operator.valueOf(word("ADD SUBTRACT MULTIPLY DIVIDE REMAINDER")), one, other);
      case 3, 4 -> call("abs floor ceil round trunc sign", one);
      case 5 -> call("round trunc", one, digits);
      case 6 -> call("sqrt exp ln log log2 sin degrees", one);
      case 7 -> call("div div power atan2 log", one, other);
      case 8 -> call("divide", one, other, digits);
      case 9 -> call("date_part", Typing.constant(word(UNITS + " dow doy epoch age")), time);
      case 10 -> call("date_diff", Typing.constant(word(UNITS)), time, of(pick(TIMES), depth));
      default -> call("length", of(Type.STRING, depth));
    };
  }

  private Expr string(int depth) {
    Expr text = of(Type.STRING, depth);
    return switch (random.nextInt(4)) {
      case 0 -> call("upper lower trim", text);
      case 1 -> call("substring left right", text, of(Type.INTEGER, depth));
      case 2 -> call("replace", text, of(Type.STRING, depth), of(Type.STRING, depth));
      default -> StringFunctions.concatenation(List.of(text, of(pick(RandomVectors.TYPES), depth)));
    };
  }

  private Expr condition(int depth) {
    Type type = pick(RandomVectors.TYPES);
    Type like = NUMBERS.contains(type) ? pick(NUMBERS) : type;
    Supplier<Expr> test = () -> of(Type.BOOLEAN, depth);
    return switch (random.nextInt(7)) {
      case 0 ->
          Typing.condition(Operator.valueOf(word("AND OR")), test.get(), test.get(), test.get());
      case 1 -> Typing.condition(Operator.NOT, test.get());
      case 2 -> Typing.condition(Operator.IS_NULL, of(type, depth));
      case 3 -> {
        List<Expr> items = new ArrayList<>(List.of(of(type, depth), of(like, 0)));
        items.subList(random.nextInt(1, 3), 2).clear();
        random.ints(random.nextInt(1, 9)).forEach(each -> items.add(constant(like)));
        yield Typing.inList(items);
      }
      case 4 ->
          Typing.condition(
              Operator.LIKE, of(Type.STRING, depth), of(Type.STRING, 0), Typing.constant(""));
      default ->
          Typing.compare(
              Operator.valueOf(word("EQUAL LESS LESS_OR_EQUAL")), of(type, depth), of(like, depth));
    };
  }

  private List<Type> relativesOf(Type type) {
    if (random.nextInt(4) == 0) {
      return RandomVectors.TYPES;
    }
    return Values.isTime(type) ? TIMES : NUMBERS;
  }

  private Expr constant(Type type) {
    return new Expr.Constant(values.value(type, random.nextInt(4) == 0), type);
  }

  private Expr call(String names, Expr... args) {
    return FunctionRegistry.call(word(names), args);
  }

  private String word(String words) {
    return pick(List.of(words.split(" ")));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
