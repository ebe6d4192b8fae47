package io.qcc.store.crash;

import io.qcc.store.CsvLoad;
import io.qcc.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Generated CSV files for one table, whose lines are made from their numbers. */
record Csv(String table, String header, IntFunction<String> line, String... key) {
  /** Loads the lines with these numbers. */
  void load(Store store, IntStream numbers) throws IOException {
    Path file = Files.createTempFile("qcc", ".csv");
    try {
      Files.write(file, Stream.concat(Stream.of(header), numbers.mapToObj(line)).toList());
      store.load(CsvLoad.of(file).table(table).key(key));
    } finally {
      Files.delete(file);
    }
  }
}
