package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.ChildJvm;
import java.util.List;
import org.junit.jupiter.api.Test;

class FirstQueryTest {
  @Test
  void theParserIsLoadedBeforeItsTimeStarts() throws Exception {
    String loaded = ChildJvm.run(List.of("-Xlog:class+load"), Starting.class).cleanOutput();
    assertThat(loaded.contains("jsqlparser.parser.CCJSqlParser ")).isTrue();
  }

  static final class Starting {
    private Starting() {}

    public static void main(String[] args) {
      Query.of("select 1").start();
    }
  }
}
