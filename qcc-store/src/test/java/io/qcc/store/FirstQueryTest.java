package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.ChildJvm;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class FirstQueryTest {
  @Test
  void theParserIsLoadedBeforeItsTimeStarts() throws Exception {
    String loaded = ChildJvm.run(List.of("-Xlog:class+load"), Starting.class).cleanOutput();
    assertThat(loaded.contains("sql.parse.Parser ")).isTrue();
    assertThat(loaded.contains("function.FunctionRegistry ")).isTrue();
  }

  static final class Starting {
    private Starting() {}

    public static void main(String[] args) {
      Query.of("select 1").timeout(Duration.ofSeconds(1)).start();
    }
  }
}
