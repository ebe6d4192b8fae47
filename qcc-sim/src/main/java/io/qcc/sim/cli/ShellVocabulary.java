package io.qcc.sim.cli;

import io.qcc.sim.client.Client;
import io.qcc.sim.terminal.Vocabulary;
import io.qcc.store.command.ClientSession.Limits;
import io.qcc.store.command.ClientSession.Reply;
import io.qcc.store.command.SqlText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Looks names up anew for each completion, since other processes may change the schema. */
record ShellVocabulary(Client client, Limits limits) implements Vocabulary {
  @Override
  public List<String> commands() {
    return DotCommands.names();
  }

  @Override
  public List<String> tables() throws IOException {
    return firstColumnOf("SHOW TABLES");
  }

  @Override
  public List<String> columns(String table) throws IOException {
    return firstColumnOf("DESCRIBE " + SqlText.spell(table));
  }

  @Override
  public void release() throws IOException {
    client.release();
  }

  private List<String> firstColumnOf(String query) throws IOException {
    List<String> names = new ArrayList<>();
    try (Reply reply = client.lookUp(query, limits)) {
      for (List<@Nullable Object> row = reply.next(); row != null; row = reply.next()) {
        names.add(String.valueOf(row.get(0)));
      }
    }
    return names;
  }
}
