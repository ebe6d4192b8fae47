package io.qcc.sim.cli;

import io.qcc.store.command.Wording;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Writes a setting as its flag, so that DATE_ORDER with DMY is {@code --date-order dmy}. */
final class FlagWording implements Wording {
  @Override
  public String setting(String name, @Nullable String value) {
    String flag = "--" + name.replace('_', '-');
    return (value == null ? flag : flag + " " + value).toLowerCase(Locale.ROOT);
  }
}
