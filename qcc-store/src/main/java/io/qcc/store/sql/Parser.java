package io.qcc.store.sql;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import net.sf.jsqlparser.parser.CCJSqlParserUtil;
import net.sf.jsqlparser.parser.ParseException;
import net.sf.jsqlparser.parser.TokenMgrException;
import net.sf.jsqlparser.statement.Statement;

/**
 * Parses within limits, and remembers the last few statements. Nobody changes a tree. Thread-safe.
 */
final class Parser {
  static final int MAX_CHARS = 1 << 20;
  static final int MAX_NESTING = 32;

  /** The parser's slower mode backtracks, in time that is exponential in the nesting. */
  private static final int MAX_NESTING_TO_BACKTRACK = 6;

  private static final int MAX_REMEMBERED = 128;
  private static final int MAX_REMEMBERED_CHARS = 1 << 12;

  /** Even a long one is asked for twice in a row. */
  private volatile WeakReference<Map.Entry<String, Statement>> last = new WeakReference<>(null);

  private final Map<String, Statement> recent = new ConcurrentHashMap<>();

  Statement parse(String sql) {
    Map.Entry<String, Statement> latest = last.get();
    Statement known =
        latest != null && latest.getKey().equals(sql) ? latest.getValue() : recent.get(sql);
    if (known != null) {
      return known;
    }
    Statement statement = parseWithinLimits(sql);
    last = new WeakReference<>(Map.entry(sql, statement));
    if (sql.length() <= MAX_REMEMBERED_CHARS) {
      if (recent.size() >= MAX_REMEMBERED) {
        recent.clear();
      }
      recent.put(sql, statement);
    }
    return statement;
  }

  /** Returns a name without its quotes. */
  static String unquoted(String name) {
    String quote = name.substring(0, 1);
    return name.length() > 1 && "\"`'".contains(quote)
        ? Lexis.restored(name.substring(1, name.length() - 1).replace(quote + quote, quote))
        : name;
  }

  private static Statement parseWithinLimits(String sql) {
    if (sql.length() > MAX_CHARS) {
      throw new IllegalArgumentException(
          "A statement may have at most " + MAX_CHARS + " characters");
    }
    Lexis lexis = new Lexis(sql);
    if (lexis.nesting > MAX_NESTING) {
      throw new IllegalArgumentException(
          "Parentheses and CASE may nest at most " + MAX_NESTING + " deep");
    }
    List<Statement> statements =
        sql.isBlank() ? List.of() : attempt(lexis.text, false, lexis.nesting);
    if (statements.size() != 1) {
      throw new IllegalArgumentException("Give one statement, not " + statements.size());
    }
    return statements.get(0);
  }

  private static List<Statement> attempt(String sql, boolean backtrack, int nesting) {
    try {
      return CCJSqlParserUtil.newParser(sql).withAllowComplexParsing(backtrack).Statements();
    } catch (ParseException e) {
      if (!backtrack && nesting <= MAX_NESTING_TO_BACKTRACK) {
        return attempt(sql, true, nesting);
      }
      throw invalid(e);
    } catch (TokenMgrException | NumberFormatException | IndexOutOfBoundsException e) {
      throw invalid(e);
    } catch (StackOverflowError e) {
      throw new IllegalArgumentException("The statement is nested too deeply", e);
    }
  }

  private static IllegalArgumentException invalid(Exception cause) {
    String reason =
        String.valueOf(cause.getMessage())
            .split("Was expecting", 2)[0]
            .replaceAll("\\s+", " ")
            .replaceAll("Encountered: (<\\w+> / )?", "unexpected ")
            .replaceAll(", in lexical state.*", "")
            .strip();
    return new IllegalArgumentException(
        "The SQL is not valid: "
            + reason.substring(0, Math.min(200, reason.length()))
            + (reason.matches("unexpected \"[\\w,].*")
                ? "; a name that is a keyword needs double quotes"
                : ""),
        cause);
  }
}
