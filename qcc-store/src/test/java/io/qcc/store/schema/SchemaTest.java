package io.qcc.store.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.InvalidRequestException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class SchemaTest {
  private static final Schema PLAIN =
      Schema.dimension("t")
          .column("id", Type.INTEGER)
          .column("Mail", Type.STRING)
          .column("n", Type.INTEGER);

  @Test
  void namesAreMadeAsPostgresqlMakesThem() {
    Schema schema =
        PLAIN
            .key("ID")
            .notNull("mail", "n")
            .notNull("n")
            .unique("mail", "n")
            .unique("MAIL", "n")
            .enforcedReference("t", "n");

    assertThat(schema.constraints())
        .containsExactly(
            new Constraint.PrimaryKey("t_pkey", List.of("id")),
            new Constraint.NotNull("t_Mail_not_null", "Mail"),
            new Constraint.NotNull("t_n_not_null", "n"),
            new Constraint.Unique("t_Mail_n_key", List.of("Mail", "n")),
            new Constraint.Unique("t_Mail_n_key1", List.of("Mail", "n")),
            new Constraint.ForeignKey("t_n_fkey", new Schema.Reference("t", List.of("n"), true)));
  }

  @Test
  void aMadeNameIsNeverTooLong() {
    String name = "x" + "😀".repeat(511);
    Schema schema = Schema.dimension(name).column(name, Type.INTEGER).key(name).unique(name);

    assertThat(schema.unique(name).constraints())
        .extracting(Constraint::name)
        .doesNotHaveDuplicates();
  }

  @Test
  void aConstraintIsRemovedByItsName() {
    Schema keyed = PLAIN.key("id");

    assertThat(keyed.check("positive", "n > 0").without("POSITIVE")).isEqualTo(keyed);
    assertThat(PLAIN.identity("id").without("t_pkey")).isEqualTo(PLAIN);
    assertThat(keyed.withDefault("n", 1).withDefault("N", null)).isEqualTo(keyed);
  }

  @Test
  void equalityHeedsEachPartButNotTheOrderOfConstraints() {
    Schema keyed = PLAIN.key("id");

    assertThat(keyed.unique("n")).isEqualTo(PLAIN.unique("n").key("id"));
    assertThat(keyed.identity("id")).isEqualTo(PLAIN.identity("id").key("id"));
    assertThat(
            List.of(
                keyed,
                keyed.unique("n"),
                keyed.notNull("n"),
                keyed.withDefault("n", 1),
                keyed.check("a", "n > 0"),
                keyed.check("b", "n > 0"),
                keyed.identity("id"),
                keyed.identity("id", Identity.ALWAYS)))
        .doesNotHaveDuplicates();
  }

  @Test
  void aLaterKeyReplacesTheEarlier() {
    assertThat(PLAIN.key("n").key("id", "mail")).isEqualTo(PLAIN.key("id", "mail"));
  }

  @Test
  void aDefaultIsKeptAsSql() {
    assertThat(List.of(-1L, new BigDecimal("2.50"), 1e300, true, "it's", LocalDate.of(2025, 1, 2)))
        .map(value -> PLAIN.withDefault("n", value).defaultSql("n").orElseThrow())
        .containsExactly("-1", "2.50", "'1.0E300'", "TRUE", "'it''s'", "'2025-01-02'");
  }

  @Test
  @Tag("slow")
  void theConstraintsOfATableAreLimited() {
    Schema schema = PLAIN;
    for (int i = 0; i < 8192; i++) {
      schema = schema.check("c" + i, "true");
    }
    Schema full = schema;

    assertRefused("54000", () -> full.unique("n"));
  }

  @Test
  void aMistakeIsRefusedAtOnce() {
    assertRefused("42703", () -> PLAIN.notNull("nope"));
    assertRefused("42703", () -> PLAIN.withDefault("nope", 1));
    assertRefused("42701", () -> PLAIN.unique("n", "N"));
    assertRefused("42710", () -> PLAIN.check("a", "n > 0").check("A", "n > 1"));
    assertRefused("42704", () -> PLAIN.without("a"));
    assertRefused("42602", () -> PLAIN.check(" ", "n > 0"));
    assertRefused("22021", () -> PLAIN.withDefault("mail", "\ud800"));
    assertRefused("42804", () -> PLAIN.withDefault("n", List.of()));
    assertRefused("42P16", () -> PLAIN.with(new Constraint.Unique("u", List.of())));
    assertRefused(
        "42P16", () -> PLAIN.key("id").with(new Constraint.PrimaryKey("k", List.of("n"))));
    assertRefused("42P16", () -> PLAIN.identity("id").withDefault("id", 1));
    assertRefused("42P16", () -> PLAIN.withDefault("id", 1).identity("id"));
    assertRefused("22023", () -> PLAIN.identity("mail"));
    assertRefused("0A000", () -> PLAIN.key("id", "n").identity("id"));
    assertRefused("0A000", () -> PLAIN.identity("id").key("n"));
  }

  private static void assertRefused(String sqlState, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            InvalidRequestException.class,
            refusal -> assertThat(refusal.sqlState()).isEqualTo(sqlState));
  }
}
