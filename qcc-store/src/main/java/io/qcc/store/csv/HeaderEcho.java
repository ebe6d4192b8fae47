package io.qcc.store.csv;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Recognizes the lines that belong to a header, although they stand among the rows: the dashes that
 * a program prints below it, and its repeats where files or pages were joined.
 */
final class HeaderEcho {
  private static final Pattern RULE = Pattern.compile("[-=+:| ]*+");

  private final List<String> names;
  private final long line;

  /** The last field that has a name. */
  private final int last;

  HeaderEcho(SampleRow header) {
    this.names = header.fields.stream().map(String::strip).toList();
    this.line = header.line;
    this.last = header.usedWidth() - 1;
  }

  /** Whether a row underlines the header. One or two dashes more often stand for no value. */
  boolean isRule(CsvRow row) {
    if (row.line() != line + 1) {
      return false;
    }
    List<String> fields = IntStream.range(0, row.size()).mapToObj(row::text).toList();
    return fields.stream().allMatch(field -> RULE.matcher(field).matches())
        && fields.stream().anyMatch(field -> field.contains("---") || field.contains("==="));
  }

  /** Whether a row repeats the header. In a single column, a value may well equal the name. */
  boolean isRepeat(CsvRow row) {
    return last > 0
        && row.size() == names.size()
        && hasLastName(row)
        && IntStream.range(0, row.size()).allMatch(field -> hasName(row, field));
  }

  /** Turns nearly every row away without allocating. */
  private boolean hasLastName(CsvRow row) {
    String name = names.get(last);
    int start = row.start(last);
    if (row.end(last) - start != name.length()) {
      return false;
    }
    for (int i = 0; i < name.length(); i++) {
      if (row.chars()[start + i] != name.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** A joined file may bring its byte order mark, which hides a quote after it from the parser. */
  private boolean hasName(CsvRow row, int field) {
    String name = names.get(field);
    String text = row.text(field);
    return text.strip().equals(name)
        || text.equals("\ufeff" + name)
        || text.equals("\ufeff\"" + name + "\"");
  }
}
