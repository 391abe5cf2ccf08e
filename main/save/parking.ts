import type { Column } from '../../common/catalog.ts';
import { isoDate } from '../../common/values/temporal-text.ts';
import type { Value } from '../../common/values/value.ts';
import type { Dialect, Session } from '../db/driver.ts';
import type { Row } from './rows.ts';

const SPARE_KINDS = ['integer', 'decimal', 'float', 'text', 'uuid', 'date', 'datetime', 'bytes'];

/** The column of a unique key in which the row can hold a stand-in value for a moment. Never NULL: children would follow it and stay. */
export function parkableColumn(row: Row, names: string[]): Column | undefined {
  if (row.op !== 'update' || row.key === null || !row.table.description.transactional) return undefined;
  const referencing = row.table.description.foreignKeys.flatMap((key) => key.columns);
  return [...row.set.keys()].find(
    (column) =>
      names.includes(column.name) && SPARE_KINDS.includes(column.type.kind) && !referencing.includes(column.name),
  );
}

/** Finds stand-in values. One that is taken after all, or breaks a rule, only makes the database refuse the save. */
export class Parking {
  readonly #dialect: Dialect;
  readonly #session: Session;
  readonly #rows: Row[];
  readonly #highest = new Map<Column, bigint>();
  #count = 0;

  constructor(dialect: Dialect, session: Session, rows: Row[]) {
    this.#dialect = dialect;
    this.#session = session;
    this.#rows = rows;
  }

  async spareValue(row: Row, column: Column): Promise<Value> {
    const count = this.#count++;
    switch (column.type.kind) {
      case 'text':
        return `~swap~${count.toString(36)}`.slice(-(column.type.maxLength ?? 20));
      case 'uuid':
        return `ffffffff-ffff-4fff-bfff-${count.toString(16).padStart(12, '0')}`;
      case 'bytes':
        return { hex: count.toString(16).padStart(2 * Math.min(255, column.type.maxBytes ?? 16), 'f') };
      case 'date':
      case 'datetime':
        return isoDate(1971 + Math.floor(count / 336), 1 + (Math.floor(count / 28) % 12), 1 + (count % 28));
      default: {
        const next = (this.#highest.get(column) ?? (await this.#highestIn(row, column))) + 1n;
        this.#highest.set(column, next);
        return String(next);
      }
    }
  }

  async #highestIn({ table }: Row, column: Column): Promise<bigint> {
    const stored = await this.#session.query([`SELECT MAX(${this.#dialect.quote(column.name)}) FROM ${table.name}`]);
    let highest = 0n;
    for (const value of [stored[0]?.[0], ...this.#rows.map((row) => row.set.get(column))]) {
      const whole = typeof value === 'string' ? BigInt(/^\d+/.exec(value)?.[0] ?? 0) : 0n;
      if (whole > highest) highest = whole;
    }
    return highest;
  }
}
