package io.qcc.store.sql;

import io.qcc.store.expr.QueryBudget;
import net.sf.jsqlparser.parser.CCJSqlParser;
import net.sf.jsqlparser.parser.CCJSqlParserTokenManager;
import net.sf.jsqlparser.parser.SimpleCharStream;
import net.sf.jsqlparser.parser.StringProvider;
import net.sf.jsqlparser.parser.Token;
import net.sf.jsqlparser.parser.feature.Feature;

/** JSqlParser, held to a query's time as it reads. For one statement, on one thread. */
final class MeteredParser extends CCJSqlParser {
  private final Tokens tokens;

  MeteredParser(String text, QueryBudget limits) {
    // The constructor that takes tokens leaves the parser unable to read its settings.
    super(new StringProvider(" "));
    tokens = new Tokens(text, limits);
    ReInit(tokens);
  }

  /** The parser asks for its settings even while it backtracks over tokens that it has read. */
  @Override
  public boolean getAsBoolean(Feature feature) {
    tokens.limits.check();
    return super.getAsBoolean(feature);
  }

  private static final class Tokens extends CCJSqlParserTokenManager {
    final QueryBudget limits;

    Tokens(String text, QueryBudget limits) {
      super(new SimpleCharStream(new StringProvider(text), 1, 1));
      this.limits = limits;
    }

    @Override
    public Token getNextToken() {
      limits.check();
      return super.getNextToken();
    }
  }
}
