package io.qcc.store.load;

import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Finds the zone that follows a time. An abbreviation stands for a fixed offset, whereas the JDK
 * would take PST for Los Angeles, and so for summer time in July.
 */
final class Zones {
  private static final Map<String, ZoneOffset> ABBREVIATIONS =
      byName(
          "-10 HST",
          "-09 AKST",
          "-08 PST AKDT",
          "-07 MST PDT",
          "-06 CST MDT",
          "-05 EST CDT",
          "-04 AST EDT",
          "-03:30 NST",
          "-03 ADT BRT ART",
          "-02:30 NDT",
          "+00 WET",
          "+01 CET MEZ BST WEST WAT",
          "+02 CEST MESZ EET SAST CAT",
          "+03 EEST MSK EAT TRT",
          "+05 PKT",
          "+05:30 IST",
          "+07 WIB ICT",
          "+08 AWST HKT SGT PHT",
          "+09 JST KST",
          "+09:30 ACST",
          "+10 AEST",
          "+10:30 ACDT",
          "+11 AEDT",
          "+12 NZST",
          "+13 NZDT");

  private Zones() {}

  /** Returns the zone of an offset, a region or an abbreviation, or throws DateTimeException. */
  static ZoneId of(String name, Consumer<Oddity> oddities) {
    String upper = name.toUpperCase(Locale.ROOT);
    ZoneOffset abbreviated = ABBREVIATIONS.get(upper);
    if (abbreviated != null) {
      oddities.accept(new Oddity(Oddity.Kind.ZONE, upper + " as " + abbreviated));
      return abbreviated;
    } else if (name.contains("/")) {
      return ZoneId.of(name);
    }
    String offset = upper.startsWith("UTC") || upper.startsWith("GMT") ? upper.substring(3) : upper;
    if (offset.isEmpty()) {
      return ZoneOffset.UTC;
    } else if (offset.indexOf(':') == 2) {
      return ZoneOffset.of(offset.charAt(0) + "0" + offset.substring(1));
    } else if (offset.length() > 1 && Character.isLetter(offset.charAt(0))) {
      throw new DateTimeException("There is no such zone");
    }
    return ZoneOffset.of(offset);
  }

  private static Map<String, ZoneOffset> byName(String... offsetsWithNames) {
    Map<String, ZoneOffset> offsets = new HashMap<>();
    for (String each : offsetsWithNames) {
      String[] words = each.split(" ", -1);
      for (int i = 1; i < words.length; i++) {
        offsets.put(words[i], ZoneOffset.of(words[0]));
      }
    }
    return Map.copyOf(offsets);
  }
}
