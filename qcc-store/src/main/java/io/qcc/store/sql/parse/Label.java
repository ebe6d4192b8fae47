package io.qcc.store.sql.parse;

import java.util.ArrayList;
import java.util.List;

/**
 * Writes down an expression while it is parsed, to name a result's column that has no alias. Stored
 * views and programs know columns by these names, so the form must never change.
 *
 * <p>Tokens have one space between them, but none inside parentheses, before a comma, or around
 * {@code .} and {@code ::}. The parser asks for the exceptions, as between a function and its
 * parenthesis.
 */
final class Label {
  /** A longer expression could not name a view's column, so it is named by its first tokens. */
  private static final int MAX_TOKENS = 1024;

  private static final int TOKENS_IN_SHORT_NAME = 20;

  private final StringBuilder text = new StringBuilder();
  private final List<String> firstTokens = new ArrayList<>();
  private boolean isOpen;
  private int tokenCount;
  private boolean wantsSpace;

  void open() {
    text.setLength(0);
    firstTokens.clear();
    tokenCount = 0;
    wantsSpace = false;
    isOpen = true;
  }

  /** Returns the name for the tokens that were added since {@link #open}. */
  String close() {
    isOpen = false;
    return tokenCount > MAX_TOKENS ? String.join(" ", firstTokens) + " ..." : text.toString();
  }

  void add(Token token, String spelling) {
    if (!isOpen || ++tokenCount > MAX_TOKENS) {
      return;
    }
    if (tokenCount <= TOKENS_IN_SHORT_NAME) {
      firstTokens.add(token.is(Token.Kind.SYMBOL) ? token.key() : token.text());
    }
    boolean joins = token.is(".") || token.is("::");
    if (wantsSpace && !joins && !token.is(")") && !token.is(",")) {
      text.append(' ');
    }
    text.append(spelling);
    wantsSpace = !joins && !token.is("(");
  }

  /** Leaves out the space before the next token. */
  void omitSpace() {
    wantsSpace = false;
  }
}
