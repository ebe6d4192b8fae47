package io.qcc.store.crash;

/** An operation is about to begin, or has been acknowledged. It can be sent as a line of text. */
record Event(Kind kind, Operation operation) {
  enum Kind {
    BEGUN,
    ACKNOWLEDGED
  }

  static Event begun(Operation operation) {
    return new Event(Kind.BEGUN, operation);
  }

  static Event acknowledged(Operation operation) {
    return new Event(Kind.ACKNOWLEDGED, operation);
  }

  static Event parse(String line) {
    String[] words = line.split(" ");
    return new Event(
        Kind.valueOf(words[0]),
        new Operation(Worker.valueOf(words[1]), Integer.parseInt(words[2])));
  }

  @Override
  public String toString() {
    return kind + " " + operation;
  }
}
