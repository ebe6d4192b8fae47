package io.qcc.jdbc;

import io.qcc.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a URL and its properties ask for.
 *
 * @param url the URL without its properties, which may hold a password
 * @param folder the real path of the folder, or null for a store in memory
 * @param memoryBytes 0 for the default
 */
record ConnectionRequest(
    String url,
    @Nullable Path folder,
    long memoryBytes,
    boolean relaxed,
    boolean mustExist,
    SocketAccess socket,
    String user) {
  static final String PREFIX = "jdbc:qcc:";

  private static final String MEMORY_PREFIX = PREFIX + "mem:";
  private static final String FORMS =
      "use jdbc:qcc:FOLDER, jdbc:qcc:mem:NAME or jdbc:qcc://HOST:PORT";
  private static final Pattern SIZE = Pattern.compile("(?i)([1-9][0-9]{0,17})([kmg]?)");

  /** Other drivers give these a meaning, as in file:, :memory: and ~/. A drive has one letter. */
  private static final Pattern FOREIGN_START = Pattern.compile("~|:|[A-Za-z]{2,}:|mem$");

  static ConnectionRequest parse(@Nullable String url, @Nullable Properties info)
      throws SQLException {
    if (url == null || !url.startsWith(PREFIX)) {
      throw Failures.cannotConnect("The URL is missing or is another driver's: " + FORMS);
    }
    Map<ConnectionProperty, String> given = propertiesOf(url, info);
    ConnectionProperty.refuse(ConnectionProperty.OF_A_CLUSTER, given, "a cluster");
    String bare = url.substring(0, endOfPlace(url));
    long memoryBytes = bytesOf(given.get(ConnectionProperty.MEMORY));
    boolean relaxed = isSet(ConnectionProperty.RELAXED, given);
    boolean inMemory = bare.startsWith(MEMORY_PREFIX);
    SocketAccess socket = SocketAccess.named(given.get(ConnectionProperty.SOCKET));
    if (inMemory && (relaxed || memoryBytes != 0 || socket != SocketAccess.NONE)) {
      throw Failures.cannotConnect(
          "The properties memory, relaxed and socket are for a store in a folder");
    }
    return new ConnectionRequest(
        bare,
        inMemory ? null : realFolder(bare.substring(PREFIX.length())),
        memoryBytes,
        relaxed,
        isSet(ConnectionProperty.MUST_EXIST, given),
        socket,
        given.getOrDefault(ConnectionProperty.USER, ""));
  }

  /** Returns the properties of the URL and of the caller, which must agree. */
  static Map<ConnectionProperty, String> propertiesOf(String url, @Nullable Properties info)
      throws SQLException {
    Map<ConnectionProperty, String> given = new HashMap<>();
    for (String setting : url.substring(endOfPlace(url)).split("[;?&]", -1)) {
      int equals = setting.indexOf('=');
      if (equals >= 0) {
        put(setting.substring(0, equals), setting.substring(equals + 1), given);
      } else if (!setting.isEmpty()) {
        throw Failures.cannotConnect("A property in a URL must be written as name=value");
      }
    }
    if (info != null) {
      for (String key : info.stringPropertyNames()) {
        put(key, info.getProperty(key), given);
      }
      // Those names leave out a value that is no string, such as a Boolean.
      for (Map.Entry<Object, Object> entry : info.entrySet()) {
        put(entry.getKey().toString(), entry.getValue().toString(), given);
      }
    }
    return given;
  }

  /** Returns what is equal for all requests for one store. A store with no name is never shared. */
  Object identity() {
    if (folder != null) {
      return folder;
    }
    return url.equals(MEMORY_PREFIX) ? new Object() : url;
  }

  Store open() throws SQLException {
    if (folder == null) {
      if (mustExist) {
        throw Failures.cannotConnect("No store is open at " + url);
      }
      return Store.inMemory();
    }
    try {
      Store.Builder builder = Store.builder();
      builder = memoryBytes == 0 ? builder : builder.memory(memoryBytes);
      builder = relaxed ? builder.relaxed() : builder;
      return socket.grantTo(mustExist ? builder.openExisting(folder) : builder.open(folder));
    } catch (IOException | RuntimeException e) {
      throw Failures.cannotConnect("Cannot open " + folder + ": " + e.getMessage(), e);
    }
  }

  /** A caller that leaves out {@code relaxed} counts on durable commits, so that must match too. */
  void requireAgreementWith(ConnectionRequest first) throws SQLException {
    if (relaxed != first.relaxed) {
      throw Failures.cannotConnect(url + " is open already, with relaxed=" + first.relaxed);
    } else if (memoryBytes != 0 && memoryBytes != first.memoryBytes) {
      throw Failures.cannotConnect(url + " is open already, with another value of memory");
    } else if (socket != SocketAccess.NONE && socket != first.socket) {
      throw Failures.cannotConnect(url + " is open already, with another value of socket");
    }
  }

  static int endOfPlace(String url) {
    int end = 0;
    while (end < url.length() && url.charAt(end) != ';' && url.charAt(end) != '?') {
      end++;
    }
    return end;
  }

  private static void put(String key, String value, Map<ConnectionProperty, String> given)
      throws SQLException {
    ConnectionProperty property = ConnectionProperty.named(key);
    String earlier = given.put(property, value);
    if (earlier != null && !earlier.equalsIgnoreCase(value)) {
      throw Failures.cannotConnect("The property " + property.key + " is given two values");
    }
  }

  private static boolean isSet(ConnectionProperty property, Map<ConnectionProperty, String> given)
      throws SQLException {
    String value = given.getOrDefault(property, "false");
    if (!value.equalsIgnoreCase("true") && !value.equalsIgnoreCase("false")) {
      throw Failures.cannotConnect(property.key + " must be true or false, not " + value);
    }
    return Boolean.parseBoolean(value);
  }

  private static long bytesOf(@Nullable String size) throws SQLException {
    if (size == null) {
      return 0;
    }
    Matcher parts = SIZE.matcher(size);
    if (parts.matches()) {
      long number = Long.parseLong(parts.group(1));
      int shift = 10 * List.of("", "k", "m", "g").indexOf(parts.group(2).toLowerCase(Locale.ROOT));
      if (shift < Long.numberOfLeadingZeros(number)) {
        return number << shift;
      }
    }
    throw Failures.cannotConnect("memory must be a size such as 256m or 2g, not " + size);
  }

  /** Resolves the links in the part of the path that exists, and creates nothing. */
  private static Path realFolder(String name) throws SQLException {
    if (name.isBlank() || FOREIGN_START.matcher(name).lookingAt()) {
      throw Failures.cannotConnect(
          "The URL names no folder: " + FORMS + ", with ./ before a folder that starts oddly");
    }
    try {
      Path whole = Path.of(name).toAbsolutePath();
      Path real = whole.getRoot();
      for (Path part : whole) {
        real = real.resolve(part).normalize();
        real = Files.exists(real) ? real.toRealPath() : real;
      }
      return real;
    } catch (IOException | InvalidPathException e) {
      throw Failures.cannotConnect("Cannot find the folder " + name + ": " + e.getMessage(), e);
    }
  }
}
