import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { SqlSyntax } from '../../../common/sql/scanner.ts';
import { splitStatements } from '../../../common/sql/statements.ts';
import { SEEDED, textOf } from '../support.ts';
import { MYSQL, POSTGRES, SQLITE, SYNTAXES } from './syntaxes.ts';

function split(sql: string, syntax: SqlSyntax): string[] {
  return splitStatements(sql, syntax).map((statement) => statement.sql);
}

test('gives each statement its place and keyword, and drops the empty ones', () => {
  expect(splitStatements("-- a;\nselect ';' /* b */;; /* c */ ;(Values (1)) -- d", POSTGRES)).toEqual([
    { sql: "select ';'", start: 6, keyword: 'SELECT' },
    { sql: '(Values (1))', start: 36, keyword: 'VALUES' },
  ]);
});

test.each<[string, SqlSyntax]>([
  ...SYNTAXES.flatMap((syntax) =>
    ['BEGIN', 'END', 'SELECT (1', 'CREATE TABLE event (begin int)', 'CREATE VIEW v AS SELECT event, begin FROM t'].map(
      (sql): [string, SqlSyntax] => [sql, syntax],
    ),
  ),
  ['CREATE FUNCTION f() RETURNS int AS $$ BEGIN RETURN 1; END $$ LANGUAGE plpgsql', POSTGRES],
  ['CREATE OR REPLACE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN a THEN 1 END; SELECT 2; END', POSTGRES],
  ['CREATE PROCEDURE p() BEGIN ATOMIC END', POSTGRES],
  ['CREATE TRIGGER t BEFORE UPDATE OF begin ON a FOR EACH ROW EXECUTE FUNCTION f()', POSTGRES],
  ['CREATE RULE r AS ON INSERT TO t DO (DELETE FROM a; DELETE FROM b)', POSTGRES],
  [
    'CREATE TEMP TRIGGER t AFTER UPDATE OF begin ON a BEGIN UPDATE b SET end = new.end; SELECT begin FROM c; END',
    SQLITE,
  ],
  ['CREATE TRIGGER t AFTER INSERT ON a WHEN CASE 1 WHEN 1 THEN 1 END BEGIN SELECT CASE WHEN 1 THEN 2 END; END', SQLITE],
  [
    'CREATE DEFINER=root@localhost PROCEDURE p(begin int) BEGIN IF (a) THEN SELECT 1; ELSE BEGIN END; END IF; END',
    MYSQL,
  ],
  ["CREATE DEFINER='a'@'%' FUNCTION IF NOT EXISTS f() RETURNS text CHARACTER SET utf8 BEGIN RETURN 1; END", MYSQL],
  ['CREATE FUNCTION f() RETURNS int RETURN IF(a, CASE WHEN b THEN 1 END, 2)', MYSQL],
  ['CREATE PROCEDURE p() SELECT begin, end FROM t', MYSQL],
  ['CREATE PROCEDURE p() DROP TABLE IF EXISTS t', MYSQL],
  ['CREATE PROCEDURE p() a: BEGIN b: LOOP LEAVE b; END LOOP b; REPEAT DO 1; UNTIL x END REPEAT; END a', MYSQL],
  [
    'CREATE PROCEDURE p() BEGIN DECLARE EXIT HANDLER FOR NOT FOUND BEGIN ROLLBACK; END; DROP TABLE IF EXISTS t; END',
    MYSQL,
  ],
  ['CREATE PROCEDURE p() BEGIN DECLARE CONTINUE HANDLER FOR 1062 SET x = IF(a, 1, 2); SELECT 1 FOR UPDATE; END', MYSQL],
  ['CREATE PROCEDURE p() BEGIN CASE x WHEN 1 THEN SELECT CASE WHEN a THEN IF(b, 1, 2) END; END CASE; END', MYSQL],
  ['CREATE PROCEDURE p() BEGIN WHILE a DO IF b THEN DO 1; ELSEIF c THEN DO 2; END IF; END WHILE; END', MYSQL],
  ['CREATE TRIGGER t BEFORE INSERT ON a FOR EACH ROW IF NEW.end THEN SET NEW.begin = 1; END IF', MYSQL],
  ['CREATE TRIGGER t BEFORE UPDATE ON a FOR EACH ROW SET NEW.n = CASE WHEN 1 THEN 2 END', MYSQL],
  ['CREATE EVENT e ON SCHEDULE EVERY 1 DAY DO BEGIN DELETE FROM t; END', MYSQL],
  ['ALTER EVENT e DO BEGIN DELETE FROM t; END', MYSQL],
  ['BEGIN NOT ATOMIC SELECT 1; BEGIN SELECT 2; END; END', MYSQL],
  ['FOR i IN 1..3 DO SELECT i; END FOR', MYSQL],
  ['/*!40101 SET NAMES utf8 */', MYSQL],
  ['/*!50003 CREATE*/ /*!50003 TRIGGER t AFTER DELETE ON a FOR EACH ROW BEGIN DO 1; END */', MYSQL],
])('keeps whole, and ends: %s', (sql, syntax) => {
  expect(split(`SELECT 0; ${sql}; SELECT 1; SELECT 2`, syntax)).toEqual(['SELECT 0', sql, 'SELECT 1', 'SELECT 2']);
});

test('honours DELIMITER lines on MySQL only', () => {
  const script = "DELIMITER $$\r\nCREATE PROCEDURE p() BEGIN SELECT '$$'; END$$\nDO 1; DO 2$$\ndelimiter ;\nDO a$$b;";
  expect(split(script, MYSQL)).toEqual(["CREATE PROCEDURE p() BEGIN SELECT '$$'; END", 'DO 1', 'DO 2', 'DO a$$b']);
  expect(split('DELIMITER ;;\nCREATE PROCEDURE p() BEGIN DO 1; END ;;\nDO 2;;', MYSQL)).toHaveLength(2);
  expect(split("DELIMITER '//'\nDO 4/2//DO 3", MYSQL)).toEqual(['DO 4/2', 'DO 3']);
  expect(split('SELECT a,\ndelimiter x\nFROM t; DO 1', MYSQL)).toHaveLength(2);
  expect(split('DELIMITER //\nSELECT 1//', SQLITE)).toEqual(['DELIMITER //\nSELECT 1//']);
});

test('each statement is a piece of the script, in order', () => {
  const script = textOf(
    ['CREATE TRIGGER ', 'BEGIN ', 'END ', 'IF ', ';', "'", '(', '/*', '*/', '\nDELIMITER ', '$$', 'a'],
    15,
  );
  fc.assert(
    fc.property(script, fc.constantFrom(...SYNTAXES), (text, syntax) => {
      let end = 0;
      for (const { sql, start } of splitStatements(text, syntax)) {
        expect(start).toBeGreaterThanOrEqual(end);
        end = start + sql.length;
        expect(text.slice(start, end)).toBe(sql);
      }
    }),
    SEEDED,
  );
});

test.each([
  [';', 0],
  ['a$$', 100_000],
  ['BEGIN ', 1],
  ['DELIMITER x\n', 0],
])('takes linear time over many of %j', (piece, count) => {
  expect(splitStatements(`DELIMITER $$\n${piece.repeat(100_000)}`, MYSQL).length).toBe(count);
});
