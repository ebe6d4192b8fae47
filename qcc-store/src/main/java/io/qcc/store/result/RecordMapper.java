package io.qcc.store.result;

import io.qcc.store.schema.Schema;
import io.qcc.store.sqlstate.Refusal;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes records of one class from the rows of one result. Immutable. */
public final class RecordMapper<R extends Record> {
  /**
   * To look a record's components up costs more than a small query. The values are the JDK's own
   * objects, so a record's class does not keep QCC's class loader alive.
   */
  private static final ClassValue<RecordComponent[]> COMPONENTS =
      new ClassValue<>() {
        @Override
        protected RecordComponent[] computeValue(Class<?> type) {
          return type.getRecordComponents();
        }
      };

  private final List<Schema.Field> columns;
  private final Class<?>[] componentTypes;

  /** The index of each component's column. */
  private final int[] indexes;

  private final Constructor<R> constructor;

  /** Throws unless each component matches one column, whatever the case and the underscores. */
  public RecordMapper(Class<R> type, List<Schema.Field> columns) {
    if (!type.isRecord()) {
      throw Refusal.INVALID_ARGUMENT.of(type.getName() + " is not a record class");
    }
    RecordComponent[] components = COMPONENTS.get(type);
    ColumnNames names = new ColumnNames(columns, name -> name.replace("_", ""));
    String purpose = " for the record " + type.getSimpleName();
    this.columns = columns;
    this.componentTypes = Stream.of(components).map(RecordComponent::getType).toArray(Class[]::new);
    this.indexes =
        Stream.of(components).mapToInt(part -> names.indexOf(part.getName(), purpose)).toArray();
    this.constructor = canonicalConstructor(type, componentTypes);
  }

  /** Returns a row as a record. What the record's constructor throws comes out as it is. */
  public R map(List<@Nullable Object> row) {
    @Nullable Object[] arguments = new Object[indexes.length];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] =
          Conversions.convert(row.get(indexes[i]), columns.get(indexes[i]), componentTypes[i]);
    }
    try {
      return constructor.newInstance(arguments);
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException unchecked
          ? unchecked
          : new UndeclaredThrowableException(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("The constructor of a record was accessible", e);
    }
  }

  Class<R> type() {
    return constructor.getDeclaringClass();
  }

  private static <R> Constructor<R> canonicalConstructor(Class<R> type, Class<?>[] parameters) {
    Constructor<R> constructor;
    try {
      constructor = type.getDeclaredConstructor(parameters);
    } catch (NoSuchMethodException e) {
      throw new LinkageError("Every record has a canonical constructor", e);
    }
    if (!constructor.trySetAccessible()) {
      throw Refusal.INVALID_ARGUMENT.of(
          "The record "
              + type.getName()
              + " is hidden in its module: make it public in an exported package, or add \"opens "
              + type.getPackageName()
              + " to io.qcc.store\" to module "
              + type.getModule().getName());
    }
    return constructor;
  }
}
