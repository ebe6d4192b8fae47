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
import java.util.Stack;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.TypeConversionException;

/** The options of a load, and the loading of files with them into a store that is open. */
final class LoadOptions {
  @Option(names = "--table", paramLabel = "NAME", description = "Default: the file's name.")
  @Nullable String table;

  @Option(
      names = "--key",
      paramLabel = "COLUMNS",
      split = ",",
      hideParamSyntax = true,
      description = "The key of a new table. Default: none.")
  List<String> key = new ArrayList<>();

  @Option(
      names = "--null",
      paramLabel = "TEXT",
      parameterConsumer = NullText.class,
      description = "One more spelling of NULL.")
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

  /** It is called often while a file loads, and stops the load if it throws. */
  DoubleConsumer onProgress = fraction -> {};

  /**
   * Loads each file in a transaction of its own, and reports on it. It stops at the first file that
   * is refused, and those before it stay loaded.
   */
  void load(Store store, List<Path> files, Console console) throws IOException {
    for (int i = 0; i < files.size(); i++) {
      try {
        report(load(store, files.get(i), console), console);
      } catch (IOException | RuntimeException refusal) {
        if (files.size() > 1) {
          String rest = "%d of %d files were loaded; %s and any after it were not";
          console.report("stopped", rest, i, files.size(), files.get(i));
        }
        throw refusal;
      }
    }
  }

  private CsvLoad.Loaded load(Store store, Path file, Console console) throws IOException {
    try (InputFile input = InputFile.open(file);
        Bar bar = new Bar(console, "load", true)) {
      try {
        return store.load(request(input.path()).progress(onProgress.andThen(bar::show)));
      } catch (IOException | IllegalArgumentException refusal) {
        if (input.isCopy()) {
          throw new IOException(input.rename(new FlagWording().messageOf(refusal)), refusal);
        }
        throw refusal;
      }
    }
  }

  private static void report(CsvLoad.Loaded loaded, Console console) {
    Schema schema = loaded.table().schema();
    String count = loaded.rows() == 1 ? "%s: %,d row" : "%s: %,d rows";
    console.report(loaded.created() ? "created" : "appended", count, schema.name(), loaded.rows());
    for (Schema.Field column : schema.columns()) {
      console.report("", "%s%s", column, schema.key().contains(column.name()) ? " (key)" : "");
    }
    new FlagWording().notesOf(loaded.notes()).forEach(note -> console.report("note", "%s", note));
  }

  private CsvLoad request(Path file) {
    CsvLoad load = CsvLoad.of(file).key(key.toArray(String[]::new));
    nulls.forEach(load::nullText);
    types.forEach(load::type);
    Optional.ofNullable(table).ifPresent(load::table);
    Optional.ofNullable(decimal).ifPresent(load::decimal);
    Optional.ofNullable(dateOrder).ifPresent(load::dateOrder);
    csv.applyTo(load);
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

  /**
   * Takes a spelling of NULL. Left to itself, picocli would refuse two hyphens, which are common.
   */
  static final class NullText implements IParameterConsumer {
    @Override
    @SuppressWarnings("JdkObsolete") // The interface names Stack.
    public void consumeParameters(Stack<String> args, ArgSpec option, CommandSpec command) {
      if (args.isEmpty() || command.optionsMap().containsKey(args.peek())) {
        throw new ParameterException(
            command.commandLine(), "--null needs the text that stands for NULL");
      }
      option.<List<String>>getValue().add(args.pop());
    }
  }
}
