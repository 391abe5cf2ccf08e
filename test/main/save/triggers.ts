import type { EngineName } from '../../support/databases.ts';

/** A trigger on `t` that adds 1 to `rev` whenever a row is updated. */
export const COUNT_REVISIONS: Record<EngineName, string> = {
  postgres: `CREATE FUNCTION bump() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.rev := OLD.rev + 1; RETURN NEW; END';
    CREATE TRIGGER bump BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION bump()`,
  mysql: 'CREATE TRIGGER bump BEFORE UPDATE ON t FOR EACH ROW SET NEW.rev = OLD.rev + 1',
  sqlite: 'CREATE TRIGGER bump AFTER UPDATE ON t BEGIN UPDATE t SET rev = OLD.rev + 1 WHERE id = NEW.id; END',
};

/** A trigger on `t` that raises “No thirteen” when `v` is set to 13. */
export const FORBID_THIRTEEN: Record<EngineName, string> = {
  postgres: `CREATE FUNCTION forbid() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN RAISE 'No thirteen'; END$$;
    CREATE TRIGGER forbid BEFORE UPDATE ON t FOR EACH ROW WHEN (NEW.v = 13) EXECUTE FUNCTION forbid()`,
  mysql: `CREATE TRIGGER forbid BEFORE UPDATE ON t FOR EACH ROW
    IF NEW.v = 13 THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'No thirteen'; END IF`,
  sqlite: "CREATE TRIGGER forbid BEFORE UPDATE ON t WHEN NEW.v = 13 BEGIN SELECT RAISE(ROLLBACK, 'No thirteen'); END",
};

/** A trigger that silently skips the row of `t` whose id is 7. MySQL's triggers cannot. */
export function ignoreSeven(engine: 'postgres' | 'sqlite', event: string) {
  const when = `WHEN (${event === 'INSERT' ? 'NEW' : 'OLD'}.id = 7)`;
  return engine === 'sqlite'
    ? `CREATE TRIGGER skip BEFORE ${event} ON t ${when} BEGIN SELECT RAISE(IGNORE); END`
    : `CREATE FUNCTION skip() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
       CREATE TRIGGER skip BEFORE ${event} ON t FOR EACH ROW ${when} EXECUTE FUNCTION skip()`;
}
