package io.qcc.store.page;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DictionaryBuilderTest {
  @Test
  void givesEachValueOneCodeEvenIfAllHashesAreEqual() {
    DictionaryBuilder dictionary = new DictionaryBuilder();
    int distinct = Page.CELLS / 2;

    for (int i = 0; i < Page.CELLS; i++) {
      assertThat(dictionary.codeOf(colliding(i % distinct))).isEqualTo(i % distinct);
    }

    assertThat(dictionary.toArray()).hasSize(distinct).endsWith(colliding(distinct - 1));
  }

  private static String colliding(int number) {
    return Integer.toBinaryString(Page.CELLS + number).replace("0", "Aa").replace("1", "BB");
  }
}
