-- What depends on what: the schema and name of a view or table, and the name of the object that it uses.
-- DROP itself refuses over the rarer kinds of dependant.
SELECT n.nspname, c.relname, used.relname
FROM (
  SELECT r.ev_class, d.refobjid FROM pg_depend d JOIN pg_rewrite r ON r.oid = d.objid
  WHERE d.classid = 'pg_rewrite'::regclass AND d.refclassid = 'pg_class'::regclass
  UNION
  SELECT conrelid, confrelid FROM pg_constraint WHERE contype = 'f'
) link (dependant, target)
JOIN pg_class c ON c.oid = link.dependant
JOIN pg_namespace n ON n.oid = c.relnamespace
JOIN pg_class used ON used.oid = link.target AND used.relnamespace = to_regnamespace('xls');

-- Any row keeps the schema: something is left in it, or it is someone else's.
SELECT 1 FROM pg_namespace n
WHERE n.nspname = 'xls' AND (
  NOT pg_has_role(n.nspowner, 'USAGE')
  OR EXISTS (SELECT FROM pg_depend WHERE refclassid = 'pg_namespace'::regclass AND refobjid = n.oid AND deptype = 'n'));

DROP SCHEMA xls RESTRICT;
