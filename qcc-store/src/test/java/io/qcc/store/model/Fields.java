package io.qcc.store.model;

import java.util.HexFormat;

/**
 * What a row holds beside its key. Either may be null.
 *
 * @param code bytes, in hexadecimal
 */
record Fields(Long price, String code) {
  static byte[] bytesOf(String code) {
    return code == null ? null : HexFormat.of().parseHex(code);
  }

  Fields withPrice(Long other) {
    return new Fields(other, code);
  }

  Fields withCode(String other) {
    return new Fields(price, other);
  }

  boolean costsAtLeast(long least) {
    return price != null && price >= least;
  }
}
