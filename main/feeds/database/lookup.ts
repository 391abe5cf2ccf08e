import type { Column } from '../../../common/catalog.ts';
import { meaningOf } from '../../../common/values/meaning.ts';
import type { Value } from '../../../common/values/value.ts';
import { type Dialect, type Relation, type Session, tableName } from '../../db/driver.ts';
import { joinSql, type Sql, sql } from '../../db/sql.ts';

/** Within what every engine allows one statement. */
const MOST_VALUES = 30_000;
const MOST_PARTS = 400;

export interface Probe {
  key: Column[];
  values: Value[];
}

/** The same for two keys that a collation might take for one. */
function likeness({ key, values }: Probe): string {
  const meanings = key.map(({ type }, index) => meaningOf(type, values[index] ?? null).trimEnd());
  return meanings.join('\0').normalize('NFKD').replace(/\p{M}/gu, '').toUpperCase();
}

function isBatchable(dialect: Dialect, { key, values }: Probe): boolean {
  return key.every((column, index) => dialect.batchable?.(column, values[index] ?? null) ?? true);
}

/** Runs that one `lookup` can take. It may report a row only once, so keys that are alike go into different runs. */
function runsOf(dialect: Dialect, probes: Probe[]): Probe[][] {
  const runs: Probe[][] = [];
  const open = new Map<string, Probe[]>();
  const seen = new Map<string, number>();
  for (const probe of probes) {
    if (!isBatchable(dialect, probe)) {
      runs.push([probe]);
      continue;
    }
    const like = likeness(probe);
    const twins = seen.get(like) ?? 0;
    seen.set(like, twins + 1);
    const kind = `${probe.key.length} ${twins}`;
    const run = open.get(kind);
    if (run && run.length < dialect.batchRows) run.push(probe);
    else open.set(kind, runs[runs.push([probe]) - 1] as Probe[]);
  }
  return runs;
}

function partOf(dialect: Dialect, table: string, run: Probe[], select: string): Sql {
  const first = run[0] as Probe;
  if (isBatchable(dialect, first))
    return dialect.lookup(
      table,
      first.key,
      run.map(({ values }) => values),
      select,
    );
  const terms = first.key.map((column, index) =>
    dialect.equals(column, `t.${dialect.quote(column.name)}`, first.values[index] ?? null),
  );
  return sql`SELECT 0, ${select} FROM ${table} AS t WHERE ${joinSql(terms, ' AND ')}`;
}

/** The row of each key that has one, from one statement. The database does the matching, by its own collation. */
export async function lookUp(
  dialect: Dialect,
  session: Session,
  relation: Relation,
  probes: Probe[],
): Promise<Map<Probe, Value[]>> {
  const table = tableName(dialect, relation.object);
  const columns = relation.columns.map((column) => dialect.read(column, `t.${dialect.quote(column.name)}`)).join(', ');
  const runs = runsOf(dialect, probes);
  const found = new Map<Probe, Value[]>();
  for (let next = 0; next < runs.length; ) {
    const parts: Sql[] = [];
    for (let values = 0; next < runs.length && parts.length < MOST_PARTS; next++) {
      const run = runs[next] as Probe[];
      values += run.length * (run[0] as Probe).key.length;
      if (values > MOST_VALUES && parts.length > 0) break;
      parts.push(partOf(dialect, table, run, `${next}, ${columns}`));
    }
    for (const [position, run, ...row] of await session.query(joinSql(parts, '\nUNION ALL '))) {
      const probe = runs[Number(run)]?.[Number(position)];
      if (probe) found.set(probe, row);
    }
  }
  return found;
}
