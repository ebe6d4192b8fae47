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

  /** The expressions that are being read. Those after the first are in its subqueries. */
  private final List<Draft> drafts = new ArrayList<>();

  void open() {
    drafts.add(new Draft());
  }

  /** Returns the name for the tokens that were added since the matching {@link #open}. */
  String close() {
    return drafts.remove(drafts.size() - 1).name();
  }

  void add(Token token, String spelling) {
    for (int i = 0; i < drafts.size(); i++) {
      drafts.get(i).add(token, spelling);
    }
  }

  /** Leaves out the space before the next token. */
  void omitSpace() {
    drafts.forEach(draft -> draft.wantsSpace = false);
  }

  private static final class Draft {
    private final StringBuilder text = new StringBuilder();
    private final List<String> firstTokens = new ArrayList<>();
    private int tokenCount;
    private boolean wantsSpace;

    String name() {
      return tokenCount > MAX_TOKENS ? String.join(" ", firstTokens) + " ..." : text.toString();
    }

    void add(Token token, String spelling) {
      if (++tokenCount > MAX_TOKENS) {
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
  }
}
