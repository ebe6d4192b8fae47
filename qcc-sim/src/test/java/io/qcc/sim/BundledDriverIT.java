package io.qcc.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.ResultSet;
import java.util.Properties;
import java.util.ServiceLoader;
import org.junit.jupiter.api.Test;

/** An SQL tool that is given qcc.jar alone finds the driver in it. */
class BundledDriverIT {
  @Test
  void theJarServesAConnection() throws Exception {
    URL[] jar = {Path.of("target", "qcc.jar").toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(jar, ClassLoader.getPlatformClassLoader())) {
      Driver driver = ServiceLoader.load(Driver.class, loader).findFirst().orElseThrow();
      try (Connection connection = driver.connect("jdbc:qcc:mem:", new Properties());
          ResultSet result = connection.createStatement().executeQuery("select 6 * 7")) {
        assertThat(result.next()).isTrue();
        assertThat(result.getInt(1)).isEqualTo(42);
      }
    }
  }
}
