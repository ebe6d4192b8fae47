package io.qcc.store.sql;

import static net.sf.jsqlparser.parser.CCJSqlParserTreeConstants.JJTLIMITWITHOFFSET;
import static net.sf.jsqlparser.parser.CCJSqlParserTreeConstants.JJTPLAINLIMIT;
import static net.sf.jsqlparser.parser.CCJSqlParserTreeConstants.JJTPLAINSELECT;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.jsqlparser.parser.Node;
import net.sf.jsqlparser.parser.Token;
import net.sf.jsqlparser.statement.select.Select;
import net.sf.jsqlparser.statement.select.SelectItem;

/** Reads from a statement's tokens what the parser's tree does not tell, or not safely. */
final class Source {
  /** A longer item could not name a view's column, so no stored view depends on its name. */
  private static final int MAX_PRINTED_TOKENS = 1024;

  private static final int TOKENS_IN_SHORT_NAME = 20;
  private static final Set<Integer> CLAUSES =
      Set.of(JJTPLAINSELECT, JJTLIMITWITHOFFSET, JJTPLAINLIMIT);

  private Source() {}

  /** Names an item that has no alias. Printing a tree recurses once for each AND or OR in it. */
  static String nameOf(SelectItem<?> item) {
    Node node = item.getASTNode();
    Token end = node.jjtGetLastToken().next;
    List<String> tokens =
        Stream.iterate(node.jjtGetFirstToken(), token -> token != end, token -> token.next)
            .limit(MAX_PRINTED_TOKENS + 1)
            .map(token -> token.image)
            .toList();
    return Lexis.restored(
        tokens.size() > MAX_PRINTED_TOKENS
            ? String.join(" ", tokens.subList(0, TOKENS_IN_SHORT_NAME)) + " ..."
            : item.toString());
  }

  /** Throws for what the parser drops: the first of two like clauses, and some lone keywords. */
  static void requireNothingDropped(Select select) {
    List<String> keywords = new ArrayList<>();
    addKeywords(select.getASTNode(), keywords);
    for (String clause : List.of("HAVING", "ORDER", "LIMIT", "OFFSET")) {
      if (Collections.frequency(keywords, clause) > 1) {
        throw Support.refusal("A second " + clause.replace("ORDER", "ORDER BY"), select);
      }
    }
    if (keywords.contains("INTERPOLATE")) {
      throw Support.refusal("INTERPOLATE", select);
    } else if (Collections.frequency(keywords, "NULLS")
        > Collections.frequency(keywords, "FIRST") + Collections.frequency(keywords, "LAST")) {
      throw Support.refusal("NULLS without FIRST or LAST", select);
    }
  }

  /** Leaves out expressions and tables, where the same words may be names. */
  private static void addKeywords(Node node, List<String> keywords) {
    Token end = node.jjtGetLastToken().next;
    int child = 0;
    for (Token token = node.jjtGetFirstToken(); token != end; token = token.next) {
      if (child < node.jjtGetNumChildren() && node.jjtGetChild(child).jjtGetFirstToken() == token) {
        Node inner = node.jjtGetChild(child++);
        if (CLAUSES.contains(inner.getId())) {
          addKeywords(inner, keywords);
        }
        token = inner.jjtGetLastToken();
      } else {
        keywords.add(token.image.toUpperCase(Locale.ROOT));
      }
    }
  }
}
