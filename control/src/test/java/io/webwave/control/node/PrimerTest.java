package io.webwave.control.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PrimerTest {
  private static final List<String> INITIALISED = new ArrayList<>();

  @Test
  void readiesWhatARootCouldComeToUse() {
    new Primer(List.of("io.webwave.dataplane."), List.of(Root.class));

    assertThat(INITIALISED).containsExactly("rare");
  }

  static final class Root {
    Object seldom() {
      return new Rare();
    }
  }

  static final class Rare {
    static {
      INITIALISED.add("rare");
    }
  }
}
