package io.qcc.jdbc.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.jdbc.QccDataSource;
import io.qcc.store.Store;
import io.qcc.store.failure.ConflictException;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OptimisticLockException;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.exception.ConstraintViolationException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Hibernate ORM with two of its own dialects, and the settings that the manual gives. */
@Tag("slow")
@ParameterizedClass
@ValueSource(classes = {PostgreSQLDialect.class, H2Dialect.class})
class HibernateTest {
  private static final String DIALECT = "hibernate.dialect";
  private static final String HALT_ON_ERROR = "hibernate.hbm2ddl.halt_on_error";
  private static final Instant NOON = Instant.parse("2025-03-01T12:00:00.5Z");

  /** The field keeps the logger, and so its level, from being collected. */
  private static final Logger LOG = Logger.getLogger("org.hibernate");

  @Parameter Class<?> dialect;

  private final Store store = Store.inMemory();
  private SessionFactory factory;

  private long id;

  public enum Tier {
    PLAIN,
    GOLD
  }

  @Entity(name = "Customer")
  public static class Customer {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    Long id;

    @Version int version;

    @Column(nullable = false, unique = true)
    String name;

    Tier tier = Tier.GOLD;

    @Column(precision = 12, scale = 2)
    BigDecimal credit = new BigDecimal("10.50");

    boolean active = true;
    double rating = 4.5;
    Instant seen = NOON;
    LocalDate born = LocalDate.of(1990, 1, 31);
    LocalDateTime due = LocalDateTime.of(2025, 3, 30, 9, 30);
    byte[] photo = {1, 2};

    @OneToMany(mappedBy = "customer", cascade = CascadeType.ALL, orphanRemoval = true)
    List<Purchase> purchases = new ArrayList<>();

    public String getName() {
      return name;
    }
  }

  @Entity(name = "Purchase")
  public static class Purchase {
    @Id
    @GeneratedValue(strategy = GenerationType.UUID)
    UUID id;

    @ManyToOne(fetch = FetchType.LAZY)
    Customer customer;

    int amount;
  }

  @Entity(name = "Ticket")
  public static class Ticket {
    @Id @GeneratedValue Long id;
  }

  @Entity(name = "Badge")
  public static class Badge {
    @Id long id;

    @Enumerated(EnumType.STRING)
    Tier tier = Tier.GOLD;
  }

  public static class NoSequences extends PostgreSQLDialect {
    @Override
    public String getQuerySequencesString() {
      return null;
    }
  }

  @BeforeAll
  static void silence() {
    LOG.setLevel(Level.OFF);
  }

  @AfterEach
  void close() {
    factory.close();
    store.close();
  }

  @BeforeEach
  void persistACustomer() {
    factory = settings("create-only").buildSessionFactory();
    Customer customer = customer("first");
    for (int amount = 1; amount <= 5; amount++) {
      Purchase purchase = new Purchase();
      purchase.customer = customer;
      purchase.amount = amount;
      customer.purchases.add(purchase);
    }
    factory.inTransaction(session -> session.persist(customer));
    id = customer.id;
  }

  @Test
  void anEntityComesBackAsItWasStored() {
    Customer found = factory.fromTransaction(this::find);

    assertThat(found)
        .usingRecursiveComparison()
        .ignoringFields("id", "purchases")
        .isEqualTo(customer("first"));
  }

  @Test
  void associationsAreLoadedAndCascaded() {
    factory.inTransaction(
        session -> {
          Purchase purchase =
              session
                  .createQuery("from Purchase where amount = 1", Purchase.class)
                  .getSingleResult();
          assertThat(purchase.customer.getName()).isEqualTo("first");
        });
    factory.inTransaction(session -> find(session).purchases.remove(0));
    assertThat(count("purchase")).isEqualTo(4);
    factory.inTransaction(session -> session.remove(find(session)));
    assertThat(count("purchase") + count("customer")).isZero();
  }

  @Test
  void aStaleVersionIsRefused() {
    Customer stale = factory.fromTransaction(this::find);
    factory.inTransaction(session -> find(session).name = "second");

    assertThat(factory.fromTransaction(this::find).version).isEqualTo(stale.version + 1);
    assertThatThrownBy(() -> factory.inTransaction(session -> session.merge(stale)))
        .isInstanceOf(OptimisticLockException.class);
  }

  @Test
  void queriesJoinGroupAndPage() {
    factory.inTransaction(
        session -> {
          assertThat(
                  session
                      .createQuery(
                          "select amount from Purchase where customer.name like :name order by amount",
                          Integer.class)
                      .setParameter("name", "f%")
                      .setFirstResult(1)
                      .setMaxResults(2)
                      .getResultList())
              .containsExactly(2, 3);
          assertThat(
                  session
                      .createQuery(
                          "select c.name, sum(p.amount) from Customer c join c.purchases p group by c.name",
                          Object[].class)
                      .getSingleResult())
              .containsExactly("first", 15L);
          assertThat(
                  session
                      .createQuery("from Customer c left join fetch c.purchases", Customer.class)
                      .getSingleResult()
                      .purchases)
              .hasSize(5);
        });
  }

  @Test
  void bulkChangesCountTheirRows() {
    factory.inTransaction(
        session -> {
          assertThat(change(session, "update Purchase set amount = amount * 2")).isEqualTo(5);
          assertThat(change(session, "delete from Purchase where amount > 6")).isEqualTo(2);
        });
  }

  @Test
  void aRepeatedValueIsAConstraintViolation() {
    assertThatThrownBy(() -> factory.inTransaction(session -> session.persist(customer("first"))))
        .isInstanceOf(ConstraintViolationException.class);
  }

  @ParameterizedTest
  @EnumSource(names = {"NONE", "PESSIMISTIC_READ", "PESSIMISTIC_WRITE"})
  void aLockKeepsNobodyWaitingButLosesNoUpdate(LockModeType mode) {
    assertThatThrownBy(
            () ->
                factory.inTransaction(
                    session -> {
                      session.find(Customer.class, id, mode).rating++;
                      store.execute("update customer set rating = 1");
                    }))
        .rootCause()
        .isInstanceOf(ConflictException.class);
    assertThat(factory.fromTransaction(this::find).rating).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "from Customer c where size(c.purchases) > 1",
        "from Customer c where c.id in (select p.customer.id from Purchase p)"
      })
  void aSubqueryRuns(String query) {
    factory.inTransaction(
        session ->
            assertThat(session.createQuery(query, Customer.class).list())
                .extracting(customer -> customer.id)
                .containsExactly(id));
  }

  @Test
  void aSchemaIsDroppedAndMadeAgain() {
    // The dialect for PostgreSQL starts with a SET, which is refused and does no harm.
    SessionFactory fresh =
        settings("create-drop").setProperty(HALT_ON_ERROR, false).buildSessionFactory();
    assertThat(count("purchase") + count("customer")).isZero();
    fresh.close();
    assertThat(store.tables()).isEmpty();
  }

  @Test
  void anEnumByNameNeedsTheDialectOfPostgres() {
    store.execute("drop table purchase");
    store.execute("drop table customer");
    Configuration settings = settings("create-only").addAnnotatedClass(Badge.class);

    if (dialect == H2Dialect.class) {
      assertThatThrownBy(settings::buildSessionFactory).hasMessageContaining("tier enum");
    } else {
      try (SessionFactory badges = settings.buildSessionFactory()) {
        badges.inTransaction(session -> session.persist(new Badge()));
      }
      assertThat(store.execute("select tier from badge").toList()).containsExactly(List.of("GOLD"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"validate", "update"})
  void aSchemaIsNotReadWithAStockDialect(String action) {
    assertThatThrownBy(settings(action)::buildSessionFactory)
        .rootCause()
        .hasMessageContaining("SCHEMA");
  }

  @Test
  void aSchemaIsReadWithADialectThatLooksForNoSequences() {
    Runnable validate =
        () ->
            settings("validate")
                .setProperty(DIALECT, NoSequences.class)
                .buildSessionFactory()
                .close();
    validate.run();
    store.execute("alter table customer drop column born");
    assertThatThrownBy(validate::run).hasMessageContaining("born");

    settings("update").setProperty(DIALECT, NoSequences.class).buildSessionFactory().close();
    assertThat(factory.fromTransaction(this::find).born).isNull();
  }

  @Test
  void aKeyFromASequenceIsRefused() {
    assertThatThrownBy(settings("none").addAnnotatedClass(Ticket.class)::buildSessionFactory)
        .hasMessageContaining("SequenceInformation");
  }

  private Configuration settings(String schemaAction) {
    Configuration settings =
        new Configuration()
            .addAnnotatedClasses(Customer.class, Purchase.class)
            .setProperty(DIALECT, dialect)
            .setProperty("hibernate.hbm2ddl.auto", schemaAction)
            .setProperty(HALT_ON_ERROR, true);
    settings.getProperties().put("jakarta.persistence.nonJtaDataSource", new QccDataSource(store));
    return settings;
  }

  private static Customer customer(String name) {
    Customer customer = new Customer();
    customer.name = name;
    return customer;
  }

  private Customer find(Session session) {
    return session.find(Customer.class, id);
  }

  private static int change(Session session, String statement) {
    return session.createMutationQuery(statement).executeUpdate();
  }

  private long count(String table) {
    return (long) store.execute("select count(*) from " + table).toList().get(0).get(0);
  }
}
