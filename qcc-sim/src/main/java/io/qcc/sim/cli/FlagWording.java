package io.qcc.sim.cli;

import io.qcc.store.command.Wording;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Writes a setting as its flag, so that DATE_ORDER with DMY is {@code --date-order dmy}. */
final class FlagWording implements Wording {
  @Override
  public String setting(String name, @Nullable String value) {
    String flag = "--" + name.replace('_', '-').toLowerCase(Locale.ROOT);
    if (value == null) {
      return flag;
    }
    boolean isConstant = name.equals("DECIMAL") || name.equals("DATE_ORDER");
    // After a space, a value such as -- would be taken for an option.
    return flag
        + (value.startsWith("-") ? "=" : " ")
        + (isConstant ? value.toLowerCase(Locale.ROOT) : shellWord(value));
  }

  /** Quotes a value, which may come from the user's file, so that a shell passes it on as it is. */
  private static String shellWord(String value) {
    return value.matches("[\\p{L}\\p{N}_=./-]+") ? value : "'" + value.replace("'", "'\\''") + "'";
  }
}
