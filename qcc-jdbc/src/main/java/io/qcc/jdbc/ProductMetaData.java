package io.qcc.jdbc;

import io.qcc.store.schema.Schema;
import java.sql.DatabaseMetaData;

/**
 * The part of {@link StoreMetaData} that gives versions, the rules for names, and limits. A limit
 * of 0 means that there is none, or none but the length of a statement.
 */
abstract class ProductMetaData extends SelfWrapper implements DatabaseMetaData {
  private static final int MAX_NAME_CHARS = 1024;
  private static final int MAX_STATEMENT_CHARS = 1 << 20;
  private static final int MAX_TABLES_IN_QUERY = 64;

  @Override
  public String getDatabaseProductName() {
    return "QCC";
  }

  @Override
  public String getDatabaseProductVersion() {
    return getDriverVersion();
  }

  @Override
  public int getDatabaseMajorVersion() {
    return getDriverMajorVersion();
  }

  @Override
  public int getDatabaseMinorVersion() {
    return getDriverMinorVersion();
  }

  @Override
  public String getDriverName() {
    return "QCC JDBC driver";
  }

  @Override
  public String getDriverVersion() {
    return QccDriver.MAJOR_VERSION + "." + QccDriver.MINOR_VERSION;
  }

  @Override
  public int getDriverMajorVersion() {
    return QccDriver.MAJOR_VERSION;
  }

  @Override
  public int getDriverMinorVersion() {
    return QccDriver.MINOR_VERSION;
  }

  @Override
  public int getJDBCMajorVersion() {
    return 4;
  }

  @Override
  public int getJDBCMinorVersion() {
    return 3;
  }

  @Override
  public boolean usesLocalFilePerTable() {
    return false;
  }

  /** JDBC means by this that letter case tells names apart. In QCC it does not, even in quotes. */
  @Override
  public boolean supportsMixedCaseIdentifiers() {
    return false;
  }

  @Override
  public boolean supportsMixedCaseQuotedIdentifiers() {
    return false;
  }

  @Override
  public boolean storesMixedCaseIdentifiers() {
    return true;
  }

  @Override
  public boolean storesMixedCaseQuotedIdentifiers() {
    return true;
  }

  @Override
  public boolean storesUpperCaseIdentifiers() {
    return false;
  }

  @Override
  public boolean storesUpperCaseQuotedIdentifiers() {
    return false;
  }

  @Override
  public boolean storesLowerCaseIdentifiers() {
    return false;
  }

  @Override
  public boolean storesLowerCaseQuotedIdentifiers() {
    return false;
  }

  @Override
  public String getIdentifierQuoteString() {
    return "\"";
  }

  @Override
  public String getSearchStringEscape() {
    return String.valueOf(NamePattern.ESCAPE);
  }

  /** The sign {@code @} is left out, since the name of a table cannot have it without quotes. */
  @Override
  public String getExtraNameCharacters() {
    return "$#";
  }

  /** These are the words that SQL:2003 lacks, and that cannot be a name or an alias everywhere. */
  @Override
  public String getSQLKeywords() {
    return "ILIKE,LIMIT,MINUS,OFFSET,QUALIFY,RETURNING,SEMI";
  }

  @Override
  public String getNumericFunctions() {
    return "ABS,CEILING,FLOOR,MOD,POWER,ROUND,SQRT";
  }

  @Override
  public String getStringFunctions() {
    return "CHAR_LENGTH,CHARACTER_LENGTH,CONCAT,LCASE,LEFT,LENGTH,LTRIM,OCTET_LENGTH,POSITION,"
        + "REPLACE,RIGHT,RTRIM,SUBSTRING,UCASE";
  }

  @Override
  public String getSystemFunctions() {
    return "IFNULL";
  }

  @Override
  public String getTimeDateFunctions() {
    return "CURDATE,CURRENT_DATE,CURRENT_TIMESTAMP,DAYNAME,DAYOFMONTH,DAYOFWEEK,DAYOFYEAR,"
        + "EXTRACT,HOUR,MINUTE,MONTH,MONTHNAME,NOW,QUARTER,SECOND,WEEK,YEAR";
  }

  @Override
  public String getSchemaTerm() {
    return "schema";
  }

  @Override
  public String getProcedureTerm() {
    return "procedure";
  }

  @Override
  public String getCatalogTerm() {
    return "catalog";
  }

  @Override
  public boolean isCatalogAtStart() {
    return true;
  }

  @Override
  public String getCatalogSeparator() {
    return ".";
  }

  @Override
  public int getMaxBinaryLiteralLength() {
    return 0;
  }

  @Override
  public int getMaxCharLiteralLength() {
    return 0;
  }

  @Override
  public int getMaxColumnNameLength() {
    return MAX_NAME_CHARS;
  }

  @Override
  public int getMaxTableNameLength() {
    return MAX_NAME_CHARS;
  }

  @Override
  public int getMaxColumnsInSelect() {
    return Schema.MAX_COLUMNS;
  }

  @Override
  public int getMaxColumnsInTable() {
    return Schema.MAX_COLUMNS;
  }

  @Override
  public int getMaxStatementLength() {
    return MAX_STATEMENT_CHARS;
  }

  @Override
  public int getMaxTablesInSelect() {
    return MAX_TABLES_IN_QUERY;
  }

  @Override
  public int getMaxColumnsInGroupBy() {
    return 0;
  }

  @Override
  public int getMaxColumnsInIndex() {
    return 0;
  }

  @Override
  public int getMaxColumnsInOrderBy() {
    return 0;
  }

  @Override
  public int getMaxConnections() {
    return 0;
  }

  @Override
  public int getMaxCursorNameLength() {
    return 0;
  }

  @Override
  public int getMaxIndexLength() {
    return 0;
  }

  @Override
  public int getMaxSchemaNameLength() {
    return 0;
  }

  @Override
  public int getMaxProcedureNameLength() {
    return 0;
  }

  @Override
  public int getMaxCatalogNameLength() {
    return 0;
  }

  @Override
  public int getMaxRowSize() {
    return 0;
  }

  @Override
  public boolean doesMaxRowSizeIncludeBlobs() {
    return false;
  }

  @Override
  public int getMaxStatements() {
    return 0;
  }

  @Override
  public int getMaxUserNameLength() {
    return 0;
  }
}
