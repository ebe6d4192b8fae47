package io.qcc.store.csv;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The text of a failure or a note, which may recommend settings. Immutable.
 *
 * <p>A Java program and the command know a setting by different names. The settings are therefore
 * kept apart from the literal text until a front end asks for the whole. Literal text is never
 * searched or rewritten, so it may quote anything from the user's file.
 */
public final class Message implements Serializable {
  private static final long serialVersionUID = 1;

  private final Part[] parts;

  private Message(Part... parts) {
    this.parts = parts;
  }

  /** Returns a message that starts with some literal text. */
  public static Message of(String text) {
    return new Message(new Literal(text));
  }

  /** Returns this, followed by literal text. */
  public Message then(String text) {
    return then(of(text));
  }

  /** Returns this, followed by the name of a setting. */
  public Message then(Setting setting) {
    return then(new Message(new Advice(setting, null)));
  }

  /** Returns this, followed by a setting with a value: a number, a text or an enum's constant. */
  public Message then(Setting setting, String value) {
    return then(new Message(new Advice(setting, value)));
  }

  /** Returns this, followed by another message. */
  public Message then(Message rest) {
    return new Message(
        Stream.concat(Arrays.stream(parts), Arrays.stream(rest.parts)).toArray(Part[]::new));
  }

  /** Returns the text, with each setting as a front end names it. */
  public String text(Naming naming) {
    StringBuilder text = new StringBuilder();
    for (Part part : parts) {
      text.append(part.text(naming));
    }
    return text.toString();
  }

  /** Returns the text for a Java program, with each setting as a method of {@code CsvLoad}. */
  @Override
  public String toString() {
    return text(
        (setting, value) ->
            "CsvLoad."
                + setting.method()
                + (value == null ? "" : "(" + setting.arguments(value) + ")"));
  }

  /** How a front end writes a setting. */
  @FunctionalInterface
  public interface Naming {
    /** Returns the words for a setting, and for the value that is recommended, if there is one. */
    String name(Setting setting, @Nullable String value);
  }

  private interface Part extends Serializable {
    String text(Naming naming);
  }

  private record Literal(String text) implements Part {
    @Override
    public String text(Naming naming) {
      return text;
    }
  }

  private record Advice(Setting setting, @Nullable String value) implements Part {
    @Override
    public String text(Naming naming) {
      return naming.name(setting, value);
    }
  }
}
