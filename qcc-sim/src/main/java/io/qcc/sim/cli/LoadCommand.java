package io.qcc.sim.cli;

import io.qcc.store.CsvLoad;
import io.qcc.store.CsvLoad.DateOrder;
import io.qcc.store.CsvLoad.DecimalSign;
import io.qcc.store.Store;
import io.qcc.store.command.SqlText;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** Runs {@code qcc load}, which loads a CSV file and prints the columns of its table. */
@Command(
    name = "load",
    description = "Loads a CSV file into a table, all or nothing. It makes the table, or appends.",
    footer = "%nExample:%n  qcc load shop.db payments.csv --key payment")
final class LoadCommand implements Callable<Integer> {
  private final Console console;

  @Parameters(
      index = "0",
      paramLabel = "DB",
      description = "The store's folder, made if it is new.")
  Path folder = Path.of("");

  @Parameters(index = "1", paramLabel = "FILE", description = "The file, with a header.")
  Path file = Path.of("");

  @Option(names = "--table", paramLabel = "NAME", description = "Default: the file's name.")
  @Nullable String table;

  @Option(
      names = "--key",
      paramLabel = "COLUMNS",
      split = ",",
      hideParamSyntax = true,
      description = "The key of a new table. Default: none.")
  List<String> key = new ArrayList<>();

  @Option(names = "--null", paramLabel = "TEXT", description = "One more spelling of NULL.")
  List<String> nulls = new ArrayList<>();

  @Option(
      names = "--type",
      paramLabel = "COLUMN=TYPE",
      converter = {Name.class, TypeName.class},
      description = "A column's type, such as zip=STRING.")
  Map<String, Type> types = new LinkedHashMap<>();

  @Option(names = "--decimal", paramLabel = "SIGN", description = "point or comma.")
  @Nullable DecimalSign decimal;

  @Option(names = "--date-order", paramLabel = "ORDER", description = "dmy, mdy or ymd.")
  @Nullable DateOrder dateOrder;

  @Mixin CsvOptions csv = new CsvOptions();

  LoadCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException {
    // The file is tried first, so that a mistyped name leaves no empty store behind.
    csv.open(file).close();
    CsvLoad.Loaded loaded;
    Schema schema;
    try (Store store = Store.open(folder);
        Bar bar = new Bar(console, "load", true)) {
      loaded = store.load(request().progress(bar::show));
      schema = loaded.table().schema();
    }
    console.report(
        loaded.created() ? "created" : "appended", "%s: %,d rows", schema.name(), loaded.rows());
    for (Schema.Field column : schema.columns()) {
      console.report("", "%s%s", column, schema.key().contains(column.name()) ? " (key)" : "");
    }
    new FlagWording().notesOf(loaded.notes()).forEach(note -> console.report("note", "%s", note));
    return ExitCode.OK;
  }

  private CsvLoad request() {
    CsvLoad load = CsvLoad.of(file).key(key.toArray(String[]::new));
    nulls.forEach(load::nullText);
    types.forEach(load::type);
    Optional.ofNullable(table).ifPresent(load::table);
    Optional.ofNullable(decimal).ifPresent(load::decimal);
    Optional.ofNullable(dateOrder).ifPresent(load::dateOrder);
    Optional.ofNullable(csv.delimiter).ifPresent(load::delimiter);
    Optional.ofNullable(csv.encoding).ifPresent(load::encoding);
    Optional.ofNullable(csv.skipLines).ifPresent(load::skip);
    return load;
  }

  /**
   * Leaves a column's name as it is. Picocli needs a converter for a map's keys to take one for its
   * values.
   */
  static final class Name implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      return text;
    }
  }

  static final class TypeName implements ITypeConverter<Type> {
    @Override
    public Type convert(String text) {
      try {
        return SqlText.parseType(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }
}
