package io.qcc.store.expr;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.function.FunctionRegistry;
import org.junit.jupiter.api.Test;

class PatternCacheTest {
  private final PatternCache cache = new PatternCache();

  @Test
  void aPatternIsCompiledOnceEvenBesideAHugeOne() {
    String huge = "a%".repeat(100_000);
    LikePattern first = like("a%", "");
    LikePattern second = like(huge, "");
    assertThat(like("a%", "")).isSameAs(first);
    assertThat(like(huge, "")).isSameAs(second);
    assertThat(like("a%", "a")).isNotSameAs(first);
  }

  @Test
  void patternsThatVaryByTheRowDoNotPileUp() {
    LikePattern first = like("a%", "");
    for (int row = 0; row < 10_000; row++) {
      like(row + "%", "");
    }
    assertThat(like("a%", "")).isNotSameAs(first);
  }

  /** No time-out holds while constants are folded. */
  @Test
  void aRegularExpressionThatIsCostlyToCompileIsNotFolded() {
    assertThat(matchesNothing("a{10}")).isInstanceOf(Expr.Constant.class);
    assertThat(matchesNothing("(?:a{1000}){10}")).isInstanceOf(Expr.FunctionCall.class);
  }

  private static Expr matchesNothing(String pattern) {
    return FunctionRegistry.call("regexp_matches", Typing.constant(""), Typing.constant(pattern));
  }

  private LikePattern like(String pattern, String escape) {
    return cache.get(LikePattern.class, pattern, escape, LikePattern::compile);
  }
}
