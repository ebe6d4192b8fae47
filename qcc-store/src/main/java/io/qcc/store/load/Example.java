package io.qcc.store.load;

import io.qcc.store.value.Cells;

/** A field that a note or a refusal quotes, as the file has it, and the value that it was given. */
record Example(String field, long line, Object value) {
  @Override
  public String toString() {
    return Cells.shown(field) + " in line " + line;
  }
}
