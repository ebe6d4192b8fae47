package io.qcc.sim.terminal;

import java.io.IOException;
import java.util.List;

/** The words that completion can offer, apart from those of SQL. */
public interface Vocabulary {
  /** Returns the shell's commands, each with its dot. */
  List<String> commands();

  /** Returns the names of the tables and the views. */
  List<String> tables() throws IOException;

  /** Returns the names of the columns of a table or a view. */
  List<String> columns(String table) throws IOException;

  /** Says that a completion has asked for all that it needs. */
  void release() throws IOException;
}
