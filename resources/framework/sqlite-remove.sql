-- What depends on what: no schema, the name of a table or view, and the name of the object that it uses.
-- SQLite records nothing of the kind for views and triggers, so their text is searched, with its quotes
-- and line breaks made spaces and each run of spaces made one. A trigger counts as its table.
WITH spaced AS (
  SELECT tbl_name, replace(replace(replace(replace(replace(replace(replace(
    lower(sql), '"', ' '), '`', ' '), '[', ' '), ']', ' '), char(9), ' '), char(10), ' '), char(13), ' ') AS code
  FROM sqlite_schema WHERE type IN ('view', 'trigger')
), plain AS (
  SELECT tbl_name, replace(replace(replace(code || ' ', ' ', char(1, 2)), char(2, 1), ''), char(1, 2), ' ') AS code
  FROM spaced
), lead (word) AS (
  VALUES ('from'), ('join'), ('into'), ('update')
)
SELECT NULL, plain.tbl_name, used.name
FROM sqlite_schema used, plain, lead
WHERE lower(used.name) IN ('objects', 'handlers', 'translations', 'formats', 'workbooks', 'queries')
  AND plain.code GLOB '*' || lead.word || ' ' || lower(used.name) || '[ (),;]*'
UNION
SELECT NULL, child.name, link."table"
FROM sqlite_schema child, pragma_foreign_key_list(child.name) link WHERE child.type = 'table';
