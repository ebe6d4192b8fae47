package io.qcc.store.sql;

import io.qcc.store.expr.QueryBudget;
import java.lang.ref.WeakReference;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import net.sf.jsqlparser.parser.ParseException;
import net.sf.jsqlparser.parser.TokenMgrException;
import net.sf.jsqlparser.statement.Statement;
import org.jspecify.annotations.Nullable;

/**
 * Parses within limits, and remembers the last few statements. Nobody changes a tree. Thread-safe.
 */
final class Parser {
  static final int MAX_CHARS = 1 << 20;
  static final int MAX_NESTING = 32;

  /** The parser's slower mode backtracks, in time that is exponential in the nesting. */
  private static final int MAX_NESTING_TO_BACKTRACK = 6;

  /** About what a token and its share of the tree take of the heap. */
  private static final long BYTES_PER_TOKEN = 200;

  private static final int MAX_REMEMBERED = 128;
  private static final int MAX_REMEMBERED_CHARS = 1 << 12;

  /** Even a long one may be run many times in a row. */
  private volatile WeakReference<Map.Entry<String, Parsed>> last = new WeakReference<>(null);

  private final Map<String, Parsed> recent = new ConcurrentHashMap<>();

  /**
   * A statement's tree, and what the tree leaves out.
   *
   * @param unenforced the places, in CREATE TABLE's list, of the items that end in NOT ENFORCED
   * @param objection why it is refused, if only the parser takes it
   * @param bytes what the tree takes of the heap
   */
  record Parsed(Statement statement, BitSet unenforced, @Nullable String objection, long bytes) {
    /** Returns the tree, unless there is an objection. */
    Statement accepted() {
      if (objection != null) {
        throw new IllegalArgumentException(objection);
      }
      return statement;
    }
  }

  /** Parses a caller's statement. Its tree counts against the query's memory. */
  Parsed parse(String sql, QueryBudget limits) {
    Parsed known = remembered(sql);
    if (known != null && known.objection == null) {
      limits.holdStatement(known.bytes);
      return known;
    }
    Lexis lexis = scan(sql);
    if (lexis.objection != null) {
      throw new IllegalArgumentException(lexis.objection);
    }
    return remember(sql, read(lexis, limits));
  }

  /** Parses a definition from the catalog, which an earlier release may have let pass. */
  Parsed parseStored(String sql) {
    Parsed known = remembered(sql);
    return known != null ? known : remember(sql, read(scan(sql), QueryBudget.none()));
  }

  /** Returns a name without its quotes. */
  static String unquoted(String name) {
    String quote = name.substring(0, 1);
    return name.length() > 1 && "\"`'".contains(quote)
        ? Lexis.restored(name.substring(1, name.length() - 1).replace(quote + quote, quote))
        : name;
  }

  private @Nullable Parsed remembered(String sql) {
    Map.Entry<String, Parsed> latest = last.get();
    return latest != null && latest.getKey().equals(sql) ? latest.getValue() : recent.get(sql);
  }

  private Parsed remember(String sql, Parsed parsed) {
    if (sql.length() > MAX_REMEMBERED_CHARS) {
      last = new WeakReference<>(Map.entry(sql, parsed));
    } else {
      if (recent.size() >= MAX_REMEMBERED) {
        recent.clear();
      }
      recent.put(sql, parsed);
    }
    return parsed;
  }

  private static Lexis scan(String sql) {
    if (sql.length() > MAX_CHARS) {
      throw new IllegalArgumentException(
          "A statement may have at most " + MAX_CHARS + " characters");
    }
    Lexis lexis = new Lexis(sql);
    if (lexis.nesting > MAX_NESTING) {
      throw new IllegalArgumentException(
          "Parentheses and CASE may nest at most " + MAX_NESTING + " deep");
    }
    return lexis;
  }

  private static Parsed read(Lexis lexis, QueryBudget limits) {
    if (lexis.text.isBlank()) {
      throw new IllegalArgumentException("Give one statement, not 0");
    }
    long bytes = lexis.tokens * BYTES_PER_TOKEN;
    limits.holdStatement(bytes);
    for (boolean backtrack = false; ; backtrack = true) {
      MeteredParser parser = new MeteredParser(lexis.text, limits);
      try {
        List<Statement> statements = parser.withAllowComplexParsing(backtrack).Statements();
        if (statements.size() != 1) {
          throw new IllegalArgumentException("Give one statement, not " + statements.size());
        }
        return new Parsed(statements.get(0), lexis.unenforced, lexis.objection, bytes);
      } catch (ParseException e) {
        if (backtrack || lexis.nesting > MAX_NESTING_TO_BACKTRACK) {
          throw invalid(e);
        }
      } catch (TokenMgrException | NumberFormatException | IndexOutOfBoundsException e) {
        throw invalid(e);
      }
    }
  }

  private static IllegalArgumentException invalid(Exception cause) {
    String reason =
        Lexis.restored(String.valueOf(cause.getMessage()))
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
