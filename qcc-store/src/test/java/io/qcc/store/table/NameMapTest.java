package io.qcc.store.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NameMapTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void eachVersionAgreesWithATreeMapAndStaysAsItWas(long seed) {
    Random random = new Random(seed);
    List<NameMap<Integer>> versions = new ArrayList<>(List.of(NameMap.empty()));
    List<TreeMap<String, Integer>> models =
        new ArrayList<>(List.of(new TreeMap<>(String.CASE_INSENSITIVE_ORDER)));
    for (int step = 0; step < 1500; step++) {
      String name = (random.nextBoolean() ? "t" : "T") + random.nextInt(150);
      TreeMap<String, Integer> model = new TreeMap<>(models.get(step));
      model.remove(name);
      if (random.nextInt(3) == 0) {
        versions.add(versions.get(step).without(name));
      } else {
        model.put(name, random.nextInt(3));
        versions.add(versions.get(step).with(name, model.get(name)));
      }
      models.add(model);
    }

    for (int i = 0; i < versions.size(); i++) {
      TreeMap<String, Integer> model = models.get(i);
      assertThat(List.copyOf(versions.get(i).entrySet())).isEqualTo(List.copyOf(model.entrySet()));
      int other = Math.max(0, i - random.nextInt(20));
      assertThat(versions.get(i).namesThatDifferIn(versions.get(other)))
          .containsExactlyInAnyOrderElementsOf(
              model.keySet().stream()
                  .filter(name -> !model.get(name).equals(models.get(other).get(name)))
                  .toList());
    }
  }

  @Test
  void namesInOrderLeaveItBalanced() {
    NameMap<Integer> map = NameMap.empty();
    for (int i = 0; i < 1 << 12; i++) {
      map = map.with("t%05d".formatted(i), i);
    }
    assertThat(map.height()).isLessThanOrEqualTo(13);
    for (int i = 0; i < 4000; i++) {
      map = map.without("t%05d".formatted(i));
    }
    assertThat(map).hasSize(96).containsEntry("T04000", 4000);
    assertThat(map.height()).isLessThanOrEqualTo(9);
  }
}
