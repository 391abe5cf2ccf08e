/** How names and values from the YAML are written in PostgreSQL's SQL. None of them ever holds a line break. */

import { words } from '../../common/sql/keywords.ts';
import { POSTGRES_SYNTAX } from '../../common/sql/postgres-syntax.ts';
import { scanSql } from '../../common/sql/scanner.ts';
import { child, fault, type Node, type Place, textAt } from './tree.ts';

/** Those of `pg_get_keywords()` that are reserved in any way. */
const KEYWORDS = words(`
  ALL ANALYSE ANALYZE AND ANY ARRAY AS ASC ASYMMETRIC AUTHORIZATION BETWEEN BIGINT BINARY BIT BOOLEAN BOTH CASE
  CAST CHAR CHARACTER CHECK COALESCE COLLATE COLLATION COLUMN CONCURRENTLY CONSTRAINT CREATE CROSS
  CURRENT_CATALOG CURRENT_DATE CURRENT_ROLE CURRENT_SCHEMA CURRENT_TIME CURRENT_TIMESTAMP CURRENT_USER DEC
  DECIMAL DEFAULT DEFERRABLE DESC DISTINCT DO ELSE END EXCEPT EXISTS EXTRACT FALSE FETCH FLOAT FOR FOREIGN FREEZE
  FROM FULL GRANT GREATEST GROUP GROUPING HAVING ILIKE IN INITIALLY INNER INOUT INT INTEGER INTERSECT INTERVAL
  INTO IS ISNULL JOIN JSON JSON_ARRAY JSON_ARRAYAGG JSON_EXISTS JSON_OBJECT JSON_OBJECTAGG JSON_QUERY JSON_SCALAR
  JSON_SERIALIZE JSON_TABLE JSON_VALUE LATERAL LEADING LEAST LEFT LIKE LIMIT LOCALTIME LOCALTIMESTAMP
  MERGE_ACTION NATIONAL NATURAL NCHAR NONE NORMALIZE NOT NOTNULL NULL NULLIF NUMERIC OFFSET ON ONLY OR ORDER OUT
  OUTER OVERLAPS OVERLAY PLACING POSITION PRECISION PRIMARY REAL REFERENCES RETURNING RIGHT ROW SELECT
  SESSION_USER SETOF SIMILAR SMALLINT SOME SUBSTRING SYMMETRIC SYSTEM_USER TABLE TABLESAMPLE THEN TIME TIMESTAMP
  TO TRAILING TREAT TRIM TRUE UNION UNIQUE USER USING VALUES VARCHAR VARIADIC VERBOSE WHEN WHERE WINDOW WITH
  XMLATTRIBUTES XMLCONCAT XMLELEMENT XMLEXISTS XMLFOREST XMLNAMESPACES XMLPARSE XMLPI XMLROOT XMLSERIALIZE
  XMLTABLE`);

const MAX_NAME_BYTES = 63;

export function checkLength(text: string, at: Place): void {
  if (Buffer.byteLength(text) > MAX_NAME_BYTES)
    throw fault(at, `${JSON.stringify(text)} is longer than the ${MAX_NAME_BYTES} bytes that PostgreSQL allows.`);
}

export function quotedName(name: string, at: Place): string {
  if (name === '' || /\p{Cc}/u.test(name))
    throw fault(at, `${JSON.stringify(name)} cannot be a name: it is empty, or holds a control character.`);
  checkLength(name, at);
  return `"${name.replaceAll('"', '""')}"`;
}

export interface QualifiedName {
  schema: string | null;
  name: string;
  sql: string;
}

/** A plain word folds to lower case, as it does where the author's own SQL uses it. */
export function qualifiedName(written: string, at: Place): QualifiedName {
  const match = /^(?:("(?:[^"]|"")+"|[^.]+)\.)?("(?:[^"]|"")+"|[^.]+)$/.exec(written);
  if (!match)
    throw fault(at, `${JSON.stringify(written)} must be a name, or a schema and a name with one dot between.`);
  const parts = match.slice(1).flatMap((part: string | undefined) => {
    if (part === undefined) return [];
    if (/^[A-Za-z_]\w*$/.test(part)) return [part.toLowerCase()];
    return [/^".+"$/s.test(part) ? part.slice(1, -1).replaceAll('""', '"') : part];
  });
  const spelled = parts.map((part, index) => {
    const quoted = quotedName(part, at);
    return /^[a-z_][a-z\d_]*$/.test(part) && (index > 0 || !KEYWORDS.has(part.toUpperCase())) ? part : quoted;
  });
  return { schema: parts.at(-2) ?? null, name: parts.at(-1) ?? '', sql: spelled.join('.') };
}

export function literal(text: string, at: Place): string {
  if (text.includes('\0')) throw fault(at, 'PostgreSQL cannot take text with the character U+0000.');
  const escaped = text.replace(/[\\\p{Cc}\u2028\u2029]/gu, (found) =>
    found === '\\' ? '\\\\' : `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `${escaped === text ? '' : 'E'}'${escaped.replaceAll("'", "''")}'`;
}

/** The value of a key that holds SQL. It must not reach past its own place in the statement. */
export function sqlAt(node: Node, key: string): string | undefined {
  const sql = textAt(node, key)
    ?.trim()
    .replace(/\s*[\r\n]\s*/g, ' ');
  if (sql === undefined) return undefined;
  const ends = [...scanSql(`${sql} ;`, POSTGRES_SYNTAX)].filter(({ text }) => text === ';');
  if (sql === '' || ends[0]?.start !== sql.length + 1)
    throw fault((child(node, key) ?? node).at, `${key} must be SQL with no semicolon, comment or open quote.`);
  return sql;
}
