package io.qcc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.StringReader;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.Date;
import java.sql.JDBCType;
import java.sql.ParameterMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import java.sql.Time;
import java.sql.Timestamp;
import java.util.Calendar;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Executor;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls each method of each interface of JDBC, on an object that is open and on a closed one. */
class EveryMethodTest extends DriverFixture {
  /** JDBC lets these work on a closed object. */
  private static final Pattern ALWAYS_WORK =
      Pattern.compile(
          "close|isClosed|isValid|abort|unwrap|isWrapperFor|(begin|end)Request|enquote.*|isSimpleIdentifier");

  private static final Pattern QUOTING = Pattern.compile("enquote.*|isSimpleIdentifier");

  @ParameterizedTest
  @ValueSource(
      classes = {
        Connection.class,
        Statement.class,
        PreparedStatement.class,
        ResultSet.class,
        ResultSetMetaData.class,
        ParameterMetaData.class
      })
  void anOpenObjectThrowsOnlyAnSqlExceptionWithAState(Class<?> type) throws Exception {
    for (Method method : type.getMethods()) {
      for (int number : new int[] {1, 0, -1, Integer.MAX_VALUE}) {
        // The Javadoc of the quoting methods has them throw a NullPointerException.
        boolean nulls = number == 0 && !QUOTING.matcher(method.getName()).matches();
        try (Connection own = source.getConnection()) {
          Throwable thrown = call(method, make(type, own), number, nulls);
          if (thrown != null) {
            assertThat(thrown).as("%s with %d", method, number).isInstanceOf(SQLException.class);
          }
          // JDBC's own defaults, which refuse sharding, give no state.
          if (thrown instanceof SQLException failure && !method.getName().contains("Sharding")) {
            assertThat(failure.getSQLState())
                .as("%s with %d", method, number)
                .hasSize(5)
                .isNotEqualTo("XX000");
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      classes = {Connection.class, Statement.class, PreparedStatement.class, ResultSet.class})
  void aClosedObjectSaysSo(Class<?> type) throws Exception {
    for (boolean byItsConnection : new boolean[] {false, true}) {
      try (Connection own = source.getConnection()) {
        AutoCloseable object = (AutoCloseable) make(type, own);
        (byItsConnection ? own : object).close();
        for (Method method : type.getMethods()) {
          if (!ALWAYS_WORK.matcher(method.getName()).matches()
              && !method.getName().contains("Sharding")) {
            assertThat(call(method, object, 1, false))
                .as("%s", method)
                .isInstanceOf(SQLException.class)
                .hasMessageEndingWith("is closed");
          }
        }
        object.close();
      }
    }
  }

  @Test
  void everyChangeToAResultIsRefused() throws Exception {
    List<Method> updaters =
        Stream.of(ResultSet.class.getMethods())
            .filter(method -> method.getName().startsWith("update"))
            .toList();
    assertThat(updaters).hasSizeGreaterThan(80);
    for (Method method : updaters) {
      assertThat(call(method, make(ResultSet.class, connection), 1, false))
          .as("%s", method)
          .isInstanceOf(SQLFeatureNotSupportedException.class);
    }
  }

  private static Object make(Class<?> type, Connection connection) throws SQLException {
    PreparedStatement query = connection.prepareStatement("select ? as \"select 1\"");
    query.setInt(1, 1);
    ResultSet result = query.executeQuery();
    result.next();
    return Map.of(
            Connection.class,
            connection,
            Statement.class,
            connection.createStatement(),
            PreparedStatement.class,
            query,
            ResultSet.class,
            result,
            ResultSetMetaData.class,
            result.getMetaData(),
            ParameterMetaData.class,
            query.getParameterMetaData())
        .get(type);
  }

  /** Returns what the method threw, or null. */
  private static Throwable call(Method method, Object target, int number, boolean nulls)
      throws IllegalAccessException {
    try {
      method.invoke(
          target,
          Stream.of(method.getParameterTypes())
              .map(type -> nulls && !type.isPrimitive() ? null : sample(type, number))
              .toArray());
      return null;
    } catch (InvocationTargetException e) {
      return e.getCause();
    }
  }

  private static Object sample(Class<?> type, int number) {
    if (type.isPrimitive()) {
      return Map.<Class<?>, Object>of(
              boolean.class, true, byte.class, (byte) number, short.class, (short) number)
          .getOrDefault(type, number);
    }
    return Stream.of(
            "select 1",
            BigDecimal.ONE,
            new byte[1],
            new int[] {number},
            new String[] {"id"},
            new Date(0),
            new Time(0),
            new Timestamp(0),
            Calendar.getInstance(),
            new StringReader("a"),
            new ByteArrayInputStream(new byte[1]),
            new Properties(),
            JDBCType.VARCHAR,
            Object.class,
            (Executor) Runnable::run)
        .filter(type::isInstance)
        .findFirst()
        .orElse(null);
  }
}
