package io.qcc.store.load;

import io.qcc.store.csv.Message;
import java.util.AbstractList;
import java.util.List;

/**
 * The notes of a load, as the unmodifiable list of strings that a Java program gets. It keeps their
 * messages, so that the command can word the settings in its own way.
 */
public final class Notes extends AbstractList<String> {
  private final List<Message> messages;

  public Notes(List<Message> messages) {
    this.messages = List.copyOf(messages);
  }

  public List<Message> messages() {
    return messages;
  }

  @Override
  public String get(int index) {
    return messages.get(index).toString();
  }

  @Override
  public int size() {
    return messages.size();
  }
}
