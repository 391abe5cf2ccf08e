-- What depends on what: the schema and name of a view or table, and the name of the object that it uses.
-- The server keeps a view's text with every name qualified and quoted.
SELECT v.TABLE_SCHEMA, v.TABLE_NAME, t.TABLE_NAME
FROM information_schema.VIEWS v
JOIN information_schema.TABLES t
  ON t.TABLE_SCHEMA = 'xls' AND LOCATE(CONCAT('`xls`.`', t.TABLE_NAME, '`'), v.VIEW_DEFINITION) > 0
UNION ALL
SELECT TABLE_SCHEMA, TABLE_NAME, REFERENCED_TABLE_NAME
FROM information_schema.KEY_COLUMN_USAGE WHERE REFERENCED_TABLE_SCHEMA = 'xls';

-- Any row keeps the database. DROP DATABASE takes even the routines and events that the user cannot see,
-- so it also stays when the user lacks the rights that show them.
SELECT 1 FROM information_schema.TABLES WHERE TABLE_SCHEMA = 'xls'
UNION ALL
SELECT 1 FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = 'xls'
UNION ALL
SELECT 1 FROM information_schema.EVENTS WHERE EVENT_SCHEMA = 'xls'
UNION ALL
SELECT 1 FROM (
  SELECT GRANTEE, PRIVILEGE_TYPE FROM information_schema.USER_PRIVILEGES
  UNION ALL
  SELECT GRANTEE, PRIVILEGE_TYPE FROM information_schema.SCHEMA_PRIVILEGES WHERE TABLE_SCHEMA = 'xls'
) rights
WHERE REPLACE(GRANTEE, '''', '') = CURRENT_USER() AND PRIVILEGE_TYPE IN ('DROP', 'EVENT', 'EXECUTE')
HAVING COUNT(DISTINCT PRIVILEGE_TYPE) < 3;

DROP DATABASE xls;
