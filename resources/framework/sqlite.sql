-- The configuration tables. The statements from one CREATE to the next run only when that object is missing.

-- Settings of tables, views and routines, and objects that exist only as code.
CREATE TABLE objects (
  ID integer PRIMARY KEY,
  TABLE_SCHEMA text,
  TABLE_NAME text NOT NULL,
  TABLE_TYPE text NOT NULL,
  TABLE_CODE text,
  INSERT_OBJECT text,
  UPDATE_OBJECT text,
  DELETE_OBJECT text
);

-- What happens on the events of a sheet: value lists, menu items and checks.
CREATE TABLE handlers (
  ID integer PRIMARY KEY,
  TABLE_SCHEMA text,
  TABLE_NAME text NOT NULL,
  COLUMN_NAME text,
  EVENT_NAME text NOT NULL,
  HANDLER_SCHEMA text,
  HANDLER_NAME text,
  HANDLER_TYPE text,
  HANDLER_CODE text,
  TARGET_WORKSHEET text,
  MENU_ORDER integer,
  EDIT_PARAMETERS bit
);

-- The names that users see, in each language.
CREATE TABLE translations (
  ID integer PRIMARY KEY,
  TABLE_SCHEMA text,
  TABLE_NAME text,
  COLUMN_NAME text,
  LANGUAGE_NAME text NOT NULL,
  TRANSLATED_NAME text,
  TRANSLATED_DESC text,
  TRANSLATED_COMMENT text
);

-- How the sheet of an object looks.
CREATE TABLE formats (
  ID integer PRIMARY KEY,
  TABLE_SCHEMA text,
  TABLE_NAME text NOT NULL,
  TABLE_EXCEL_FORMAT_XML text,
  APP text
);

-- Sets of sheets that open together.
CREATE TABLE workbooks (
  ID integer PRIMARY KEY,
  NAME text NOT NULL,
  TEMPLATE blob,
  DEFINITION text,
  TABLE_SCHEMA text
);

-- The objects that can be opened as sheets. Older programs that share the file know the catalog only as sqlite_master.
CREATE VIEW queries (
  TABLE_SCHEMA, TABLE_NAME, TABLE_TYPE, TABLE_CODE, INSERT_PROCEDURE, UPDATE_PROCEDURE, DELETE_PROCEDURE, PROCEDURE_TYPE
) AS
SELECT NULL, m.name, m.type, NULL, s.on_insert, s.on_update, s.on_delete, NULL
FROM sqlite_master m
LEFT JOIN (
  SELECT lower(TABLE_NAME) AS name, max(upper(TABLE_TYPE) = 'HIDDEN') AS hidden,
         max(INSERT_OBJECT) AS on_insert, max(UPDATE_OBJECT) AS on_update, max(DELETE_OBJECT) AS on_delete
  FROM objects WHERE upper(TABLE_TYPE) NOT IN ('CODE', 'HTTP', 'TEXT') GROUP BY 1
) s ON s.name = lower(m.name)
WHERE m.type IN ('table', 'view') AND s.hidden IS NOT 1
  AND m.name NOT LIKE 'sqlite!_%' ESCAPE '!' AND m.name NOT LIKE 'xl!_%' ESCAPE '!'
  AND lower(m.name) NOT IN ('objects', 'handlers', 'translations', 'formats', 'workbooks', 'queries')
UNION ALL
SELECT TABLE_SCHEMA, TABLE_NAME, TABLE_TYPE, TABLE_CODE, INSERT_OBJECT, UPDATE_OBJECT, DELETE_OBJECT, NULL
FROM objects WHERE upper(TABLE_TYPE) IN ('CODE', 'HTTP', 'TEXT');
