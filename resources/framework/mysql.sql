-- The configuration tables. The statements from one CREATE to the next run only when that object is missing.

CREATE DATABASE xls CHARACTER SET utf8mb4;

CREATE TABLE xls.objects (
  ID int NOT NULL AUTO_INCREMENT PRIMARY KEY,
  TABLE_SCHEMA varchar(255),
  TABLE_NAME varchar(255) NOT NULL,
  TABLE_TYPE varchar(255) NOT NULL
    COMMENT 'TABLE, VIEW, PROCEDURE or FUNCTION; CODE, HTTP or TEXT to define an object; HIDDEN to hide one',
  TABLE_CODE longtext COMMENT 'The SQL, URL or file name of a CODE, HTTP or TEXT object',
  INSERT_OBJECT longtext COMMENT 'The table, view, routine or SQL that saves a new row',
  UPDATE_OBJECT longtext COMMENT 'The table, view, routine or SQL that saves a changed row',
  DELETE_OBJECT longtext COMMENT 'The table, view, routine or SQL that deletes a row'
) ENGINE = InnoDB CHARACTER SET utf8mb4
  COMMENT 'Settings of tables, views and routines, and objects that exist only as code';

CREATE TABLE xls.handlers (
  ID int NOT NULL AUTO_INCREMENT PRIMARY KEY,
  TABLE_SCHEMA varchar(255),
  TABLE_NAME varchar(255) NOT NULL COMMENT 'The object whose sheet raises the event',
  COLUMN_NAME varchar(255) COMMENT 'A column or parameter; NULL for the whole object',
  EVENT_NAME varchar(255) NOT NULL COMMENT 'Such as Actions, ContextMenu, Change, ValidationList or ParameterValues',
  HANDLER_SCHEMA varchar(255),
  HANDLER_NAME varchar(255) COMMENT 'The object that handles the event, or the name of a menu item',
  HANDLER_TYPE varchar(255) COMMENT 'Such as TABLE, VIEW, PROCEDURE, FUNCTION, CODE, HTTP or VALUES',
  HANDLER_CODE longtext COMMENT 'The SQL, URL, columns or values that the type calls for',
  TARGET_WORKSHEET longtext COMMENT 'Where the result goes: a sheet, or options such as _saveas',
  MENU_ORDER int COMMENT 'The position in the menu, lowest first',
  EDIT_PARAMETERS bit(1) COMMENT 'Whether to ask for the parameters before running'
) ENGINE = InnoDB CHARACTER SET utf8mb4
  COMMENT 'What happens on the events of a sheet: value lists, menu items and checks';

CREATE TABLE xls.translations (
  ID int NOT NULL AUTO_INCREMENT PRIMARY KEY,
  TABLE_SCHEMA varchar(255),
  TABLE_NAME varchar(255) COMMENT 'An object or handler; NULL for a name throughout the schema',
  COLUMN_NAME varchar(255) COMMENT 'A column or parameter; NULL for the title of the object',
  LANGUAGE_NAME varchar(255) NOT NULL COMMENT 'Such as en, de or zh-hans',
  TRANSLATED_NAME longtext,
  TRANSLATED_DESC longtext COMMENT 'A longer description, or the text of a message',
  TRANSLATED_COMMENT longtext
) ENGINE = InnoDB CHARACTER SET utf8mb4
  COMMENT 'The names that users see, in each language';

CREATE TABLE xls.formats (
  ID int NOT NULL AUTO_INCREMENT PRIMARY KEY,
  TABLE_SCHEMA varchar(255),
  TABLE_NAME varchar(255) NOT NULL,
  TABLE_EXCEL_FORMAT_XML longtext COMMENT 'Widths, number formats, styles and rules',
  APP varchar(255) COMMENT 'The application that the format is for'
) ENGINE = InnoDB CHARACTER SET utf8mb4
  COMMENT 'How the sheet of an object looks';

CREATE TABLE xls.workbooks (
  ID int NOT NULL AUTO_INCREMENT PRIMARY KEY,
  NAME varchar(255) NOT NULL,
  TEMPLATE longblob COMMENT 'A file to start the workbook from',
  DEFINITION longtext COMMENT 'The sheets, one on each line',
  TABLE_SCHEMA varchar(255) COMMENT 'The schema that the workbook belongs to'
) ENGINE = InnoDB CHARACTER SET utf8mb4
  COMMENT 'Sets of sheets that open together';

-- The objects that the current user can open as sheets. With the definer's rights it would list the definer's.
-- Collations are spelled out, since the catalog's differ from those of the tables, and from server to server.
CREATE SQL SECURITY INVOKER VIEW xls.queries (
  TABLE_SCHEMA, TABLE_NAME, TABLE_TYPE, TABLE_CODE, INSERT_PROCEDURE, UPDATE_PROCEDURE, DELETE_PROCEDURE, PROCEDURE_TYPE
) AS
SELECT v.schema_name, v.name, v.type, NULL, s.on_insert, s.on_update, s.on_delete, NULL
FROM (
  SELECT CONVERT(TABLE_SCHEMA USING utf8mb4) COLLATE utf8mb4_bin AS schema_name,
         CONVERT(TABLE_NAME USING utf8mb4) COLLATE utf8mb4_bin AS name,
         CONVERT(TABLE_TYPE USING utf8mb4) COLLATE utf8mb4_bin AS type
  FROM information_schema.TABLES
  WHERE TABLE_SCHEMA NOT IN ('information_schema', 'performance_schema', 'mysql', 'sys') AND TABLE_TYPE <> 'SEQUENCE'
    AND NOT (TABLE_SCHEMA = 'xls'
      AND TABLE_NAME IN ('objects', 'handlers', 'translations', 'formats', 'workbooks', 'queries'))
  UNION ALL
  SELECT CONVERT(ROUTINE_SCHEMA USING utf8mb4) COLLATE utf8mb4_bin,
         CONVERT(ROUTINE_NAME USING utf8mb4) COLLATE utf8mb4_bin,
         CONVERT(ROUTINE_TYPE USING utf8mb4) COLLATE utf8mb4_bin
  FROM information_schema.ROUTINES
  WHERE ROUTINE_SCHEMA NOT IN ('mysql', 'sys') AND ROUTINE_TYPE IN ('PROCEDURE', 'FUNCTION')
    AND LOWER(ROUTINE_NAME) NOT REGEXP '_(insert|update|delete|merge|change)$'
) v
LEFT JOIN (
  SELECT CONVERT(TABLE_SCHEMA USING utf8mb4) COLLATE utf8mb4_bin AS schema_name,
         CONVERT(TABLE_NAME USING utf8mb4) COLLATE utf8mb4_bin AS name, MAX(UPPER(TABLE_TYPE) = 'HIDDEN') AS hidden,
         MAX(INSERT_OBJECT) AS on_insert, MAX(UPDATE_OBJECT) AS on_update, MAX(DELETE_OBJECT) AS on_delete
  FROM xls.objects WHERE UPPER(TABLE_TYPE) NOT IN ('CODE', 'HTTP', 'TEXT') GROUP BY schema_name, name
) s ON s.schema_name = v.schema_name AND s.name = v.name
WHERE LOWER(LEFT(v.name, 3)) <> 'xl_' AND s.hidden IS NOT TRUE
UNION ALL
SELECT CONVERT(TABLE_SCHEMA USING utf8mb4) COLLATE utf8mb4_bin, CONVERT(TABLE_NAME USING utf8mb4) COLLATE utf8mb4_bin,
       CONVERT(TABLE_TYPE USING utf8mb4) COLLATE utf8mb4_bin, TABLE_CODE, INSERT_OBJECT, UPDATE_OBJECT, DELETE_OBJECT, NULL
FROM xls.objects WHERE UPPER(TABLE_TYPE) IN ('CODE', 'HTTP', 'TEXT');
