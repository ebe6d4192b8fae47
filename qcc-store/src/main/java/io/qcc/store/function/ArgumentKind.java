package io.qcc.store.function;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;

/** What a function takes as an argument. The argument is converted to that, or refused. */
enum ArgumentKind {
  STRING,
  BYTES,
  /** A whole number. Nothing is rounded to make one. */
  INTEGER,
  /** A number of any type, which keeps its type. */
  NUMBER,
  /** A date, a timestamp or an instant, which keeps its type. */
  TIME,
  /** Anything, as it is. */
  ANY;

  Expr convert(Expr argument) {
    return switch (this) {
      case STRING -> Typing.coerce(argument, Type.STRING);
      case BYTES -> Typing.coerce(argument, Type.BYTES);
      case INTEGER -> Typing.whole(argument);
      case NUMBER -> Typing.number(argument);
      case TIME -> Typing.time(argument);
      case ANY -> argument;
    };
  }
}
