package io.qcc.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ChildJvmTest {
  @Test
  void aChildSeesTheProcessorsOfItsParentUnlessItIsToldOtherwise() throws Exception {
    assertThat(ChildJvm.run(List.of("-XX:ActiveProcessorCount=37"), Parent.class).cleanOutput())
        .isEqualTo("37 3");
  }

  static final class Parent {
    public static void main(String[] args) throws Exception {
      System.out.println(
          ChildJvm.run(List.of(), Child.class).out()
              + " "
              + ChildJvm.run(List.of("-XX:ActiveProcessorCount=3"), Child.class).out());
    }
  }

  static final class Child {
    public static void main(String[] args) {
      System.out.print(Runtime.getRuntime().availableProcessors());
    }
  }
}
