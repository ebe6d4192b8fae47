package io.qcc.store.model;

import static io.qcc.store.model.Relation.SEATS;
import static io.qcc.store.model.Relation.TICKETS;

import io.qcc.store.model.Transaction.Way;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Makes transactions on so few keys and values that most of them meet. Not thread-safe. */
final class RandomTransactions {
  private static final Key HOT = Key.of(SEATS, 0, 0, 0);
  private static final List<Way> BODIES =
      Stream.of(Way.values()).filter(way -> way != Way.STATEMENT).toList();

  /** Each but the first leaves most steps out, so that those of one kind meet often. */
  enum Mix {
    EVERYTHING,
    /** Bodies that search twice, beside the writers of rows. */
    PREDICATES,
    /** Bodies that share their rows or have none in common. */
    SETTLEMENTS,
    /** Short queries, beside commits that change several rows. */
    GLANCES,
    /** Constraints that come and go. */
    RULES
  }

  private final SplittableRandom random;

  /** Whether the transactions will run in an order that is known. */
  private final boolean serial;

  private int nextTicket;
  private int renames;

  RandomTransactions(SplittableRandom random, boolean serial) {
    this.random = random;
    this.serial = serial;
  }

  /** Aims at the newest tickets, and at those that are about to be generated. */
  RandomTransactions from(Model model) {
    nextTicket = model.nextTicket();
    return this;
  }

  Transaction next(Mix mix) {
    boolean heads = random.nextBoolean();
    return switch (mix) {
      case EVERYTHING -> any();
      case PREDICATES -> {
        Step search = SqlSteps.total(prefix(SEATS));
        yield heads ? bodyOf(search, settledAtCommit(), search) : bodyOf(settledAtCommit());
      }
      case SETTLEMENTS -> bodyOf(heads ? settledAtCommit() : onTheHotRow());
      case GLANCES -> {
        Key hall = key(SEATS).prefix(1);
        yield heads
            ? Transaction.statement(SqlSteps.select(hall, random.nextBoolean(), 6))
            : bodyOf(SqlSteps.mirror(hall), RowSteps.upsert(key(SEATS), new Fields(5L, code())));
      }
      case RULES ->
          random.nextInt(4) == 0
              ? Transaction.statement(
                  heads ? SchemaSteps.add(pick(Rule.ALL)) : SchemaSteps.drop(pick(Rule.ALL)))
              : bodyOf(settledAtCommit());
    };
  }

  private Transaction bodyOf(Step... steps) {
    return new Transaction(pick(BODIES), List.of(steps), false);
  }

  private Transaction any() {
    int dice = random.nextInt(100);
    if (dice < 65) {
      return body(pick(BODIES));
    }
    return Transaction.statement(dice < 90 ? query() : dice < 96 ? change() : migration());
  }

  Transaction body(Way way) {
    Supplier<Step> kind =
        oneOf(() -> this::anyInBody, () -> this::anyInBody, () -> this::settledAtCommit);
    List<Step> steps = Stream.generate(kind).limit(random.nextInt(1, 5)).toList();
    return new Transaction(way, steps, random.nextInt(15) == 0);
  }

  private Step anyInBody() {
    Relation table = table();
    return oneOf(
        this::query,
        this::query,
        this::change,
        this::change,
        this::settledAtCommit,
        () -> RowSteps.find(key(table)),
        () -> random.nextInt(4) == 0 ? RowSteps.scan(table) : RowSteps.delete(key(table)),
        () -> RowSteps.swap(key(table), key(table)));
  }

  /** Transactions of such steps seldom wait for each other, but can make each other fail. */
  private Step settledAtCommit() {
    return oneOf(
        () -> RowSteps.accumulate(key(table()), amount()),
        () -> RowSteps.accumulate(HOT, amount()),
        () -> RowSteps.upsert(key(table()), new Fields(price(), code())),
        () -> random.nextBoolean() ? RowSteps.append(code()) : SqlSteps.insert(key(SEATS), code()));
  }

  /** The row also comes and goes, under accumulators that have run ahead of their turn. */
  private Step onTheHotRow() {
    return switch (random.nextInt(6)) {
      case 0 -> RowSteps.delete(HOT);
      case 1 -> SqlSteps.insert(HOT, null);
      default -> RowSteps.accumulate(HOT, amount());
    };
  }

  private Step query() {
    Key prefix = prefix(table());
    return oneOf(
        () -> SqlSteps.select(prefix, random.nextBoolean(), random.nextInt(1, 8)),
        () -> SqlSteps.selectByPrice(prefix, random.nextInt(3, 8)),
        () -> SqlSteps.selectByCode(prefix, code()),
        () -> SqlSteps.total(prefix),
        () -> random.nextBoolean() ? SqlSteps.join(prefix(SEATS)) : SqlSteps.total(prefix(SEATS)));
  }

  private Step change() {
    Key prefix = prefix(table());
    return oneOf(
        () -> SqlSteps.insert(key(table()), code()),
        () -> serial ? SqlSteps.insertTicket(code()) : SqlSteps.insert(key(SEATS), code()),
        () -> SqlSteps.copy(key(SEATS).prefix(random.nextInt(1, 4)), random.nextInt(2)),
        () -> SqlSteps.raise(prefix, random.nextInt(8), random.nextInt(-3, 3)),
        () -> SqlSteps.reset(prefix),
        () -> SqlSteps.mirror(key(SEATS).prefix(random.nextInt(3))),
        () -> SqlSteps.delete(prefix, random.nextInt(8)),
        () -> SqlSteps.delete(Key.of(TICKETS), random.nextInt(8)));
  }

  private Step migration() {
    Relation table = table();
    return oneOf(
        () -> SchemaSteps.add(pick(Rule.ALL)),
        () -> SchemaSteps.add(pick(Rule.ALL)),
        () -> SchemaSteps.add(pick(Rule.ALL)),
        () -> SchemaSteps.drop(pick(Rule.ALL)),
        () -> SchemaSteps.setDefault(table, random.nextInt(3, 8)),
        () -> random.nextInt(4) == 0 ? SchemaSteps.widen(table) : SchemaSteps.replaceSpare(table),
        () -> SchemaSteps.index(table, random.nextBoolean()),
        () -> serial ? SchemaSteps.rename(table, renames++) : SchemaSteps.replaceSpare(table),
        () -> serial ? SchemaSteps.copy(table) : SchemaSteps.index(table, true));
  }

  private Relation table() {
    return random.nextInt(3) == 0 ? TICKETS : SEATS;
  }

  private Key key(Relation table) {
    return table == SEATS
        ? Key.of(SEATS, random.nextInt(2), random.nextInt(2), random.nextInt(3))
        : Key.of(TICKETS, Math.max(1, nextTicket + random.nextInt(-5, 3)));
  }

  private Key prefix(Relation table) {
    int most = table.keyColumns.size();
    return key(table).prefix(random.nextInt(4) == 0 ? 0 : random.nextInt(1, most + 1));
  }

  private long amount() {
    return random.nextInt(-4, 5);
  }

  private Long price() {
    return random.nextInt(15) == 0 ? null : (Long) random.nextLong(-1, Rule.MOST + 2);
  }

  private String code() {
    return random.nextInt(4) == 0 ? null : pick(List.of("", "00", "0000", "7f", "80", "ff01"));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @SafeVarargs
  private <T> T oneOf(Supplier<T>... choices) {
    return choices[random.nextInt(choices.length)].get();
  }
}
