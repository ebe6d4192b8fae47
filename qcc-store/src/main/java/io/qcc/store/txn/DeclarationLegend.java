package io.qcc.store.txn;

import io.qcc.api.keys.Legend;
import io.qcc.api.keys.Mode;
import io.qcc.store.core.TableHandle;
import io.qcc.store.table.RowKey;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Shows a declaration in a dump as its user made it: as tables, prefixes and rows, and not as the
 * markers that stand for those in the scheduler.
 *
 * <p>The declaration may be changing, as {@link Legend} explains. So each loop here has its bound
 * from the start, and no key is looked up by probing.
 */
final class DeclarationLegend implements Legend {
  private final Declaration declared;

  DeclarationLegend(Declaration declared) {
    this.declared = declared;
  }

  /** The widest come first, since they hold up the most. */
  @Override
  public int list(int most, BiConsumer<String, Mode> listing) {
    Listing all = new Listing(most, listing);
    IntStream.range(0, declared.tableCount()).forEach(number -> listTable(number, all));
    Prefixes prefixes = declared.prefixes();
    if (prefixes != null) {
      prefixes
          .all()
          .forEach(
              (name, write) ->
                  all.add(
                      () -> KeyLabels.of(declared.table(name.tableNumber()), name.prefix()),
                      write ? Mode.WRITE : Mode.READ));
    }
    KeySlots slots = declared.slots;
    IntStream.range(0, slots.size())
        .filter(slots::isRow)
        .forEach(slot -> all.add(() -> labelOfRow(slot), modeOf(slot)));
    return all.count;
  }

  @Override
  public @Nullable String labelOf(long id) {
    int slot = slotOf(id);
    if (slot < 0) {
      return null;
    } else if (declared.slots.isRow(slot)) {
      return labelOfRow(slot);
    }
    long code = declared.slots.codes()[slot];
    if (TableStripes.isStripe(code)) {
      return KeyLabels.ofWholeTable(tableOf(slot).name);
    } else if (code == SequenceMarker.CODE) {
      return KeyLabels.ofGeneratedKeys(tableOf(slot).name);
    }
    return keysAndPrefixes(declared.slots.tableNumberOf(slot))
        .flatMap(key -> IntStream.rangeClosed(1, key.length()).mapToObj(key::prefix))
        .filter(key -> Prefixes.codeOf(key, true) == code || Prefixes.codeOf(key, false) == code)
        .findFirst()
        .map(prefix -> KeyLabels.of(tableOf(slot), prefix))
        .orElse(null);
  }

  @Override
  public @Nullable String familyOf(long id) {
    int slot = slotOf(id);
    return slot < 0 ? null : tableOf(slot).name;
  }

  private void listTable(int number, Listing all) {
    TableHandle table = declared.table(number);
    if (declared.isWhole(number)) {
      all.add(() -> KeyLabels.ofWholeTable(table.name), Mode.WRITE);
      return;
    }
    if (declared.holdsAllRows(table)) {
      all.add(() -> KeyLabels.ofWholeTable(table.name), Mode.READ);
    }
    if (declared.mayAppend(number)) {
      all.add(() -> KeyLabels.ofAppending(table.name), Mode.WRITE);
    }
  }

  private Stream<RowKey> keysAndPrefixes(int number) {
    KeySlots slots = declared.slots;
    return Stream.concat(
        Stream.ofNullable(declared.prefixes())
            .flatMap(prefixes -> prefixes.all().keySet().stream())
            .filter(name -> name.tableNumber() == number)
            .map(Prefixes.Name::prefix),
        IntStream.range(0, slots.size())
            .filter(slot -> slots.isRow(slot) && slots.tableNumberOf(slot) == number)
            .mapToObj(slots::keyOf));
  }

  private int slotOf(long id) {
    return IntStream.range(0, declared.size())
        .filter(slot -> declared.keys().idAt(slot) == id)
        .findFirst()
        .orElse(-1);
  }

  private TableHandle tableOf(int slot) {
    return declared.table(declared.slots.tableNumberOf(slot));
  }

  private String labelOfRow(int slot) {
    return KeyLabels.of(tableOf(slot), declared.slots.keyOf(slot));
  }

  private Mode modeOf(int slot) {
    return switch (declared.slots.modeOf(slot)) {
      case READ -> Mode.READ;
      case WRITE -> Mode.WRITE;
      case ACCUMULATE -> Mode.ACCUMULATE;
    };
  }

  /** Counts everything, and makes labels only for the first few. */
  private static final class Listing {
    private final int most;
    private final BiConsumer<String, Mode> listing;
    int count;

    Listing(int most, BiConsumer<String, Mode> listing) {
      this.most = most;
      this.listing = listing;
    }

    void add(Supplier<String> label, Mode mode) {
      if (count++ < most) {
        listing.accept(label.get(), mode);
      }
    }
  }
}
