package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keeps the lists of faults in step with the source. {@link PlantedFaultsRun} tries them. */
class PlantedFaultsTest {
  @ParameterizedTest(name = "{0}")
  @MethodSource("io.qcc.engine.PlantedFault#all")
  void aFaultFitsTheSourceAndNamesTestsThatExist(PlantedFault fault) throws Exception {
    assertThat(fault.plant()).isNotEqualTo(Files.readString(fault.file()));
    for (String test : fault.tests()) {
      TrialRun.select(test);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"no such text", "import"})
  void aTextThatIsMissingOrRepeatedIsRefused(String text) throws Exception {
    List<PlantedFault.Edit> edits = List.of(new PlantedFault.Edit(text, ""));
    PlantedFault stale =
        new PlantedFault("stale", PlantedFault.all().get(0).file(), edits, List.of(), "");

    assertThatThrownBy(stale::plant).hasMessageContaining("fit the source again");
  }

  @Test
  void aTestThatIsMissingIsRefused() {
    assertThatThrownBy(() -> TrialRun.select("SchedulesTest#gone")).hasMessageContaining("no test");
  }
}
