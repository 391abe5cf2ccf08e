import type { DataType } from '../../publisher.ts';
import { columnType } from '../types.ts';

/** Runs a catalog query whose one column is JSON. */
export type Ask = <Row>(text: string, values?: (string | null)[]) => Promise<Row[]>;

interface TypeRow {
  oid: number;
  name: string;
  cast: string;
  kind: string;
  category: string;
  base: number;
  element: number;
  delimiter: string;
  fields: { name: string; type: number }[] | null;
  members: string[] | null;
  comment: string | null;
  equates: boolean;
}

/** Only an index's `=` means “the same”: that of `box` compares areas, and `point` has none. */
const EQUATES = `EXISTS (
  SELECT FROM pg_opclass c JOIN pg_am m ON m.oid = c.opcmethod
    JOIN pg_amop a ON a.amopfamily = c.opcfamily AND a.amoplefttype = c.opcintype JOIN pg_operator o ON o.oid = a.amopopr
  WHERE c.opcdefault AND m.amname IN ('btree', 'hash') AND o.oprname = '=' AND pg_operator_is_visible(o.oid)
    AND (c.opcintype = t.oid OR c.opcintype IN (
      SELECT casttarget FROM pg_cast WHERE castsource = t.oid AND castmethod = 'b' AND castcontext = 'i')))`;

const TYPES = `SELECT json_build_object(
    'oid', t.oid::int8, 'name', format_type(t.oid, NULL), 'cast', format('%I.%I', n.nspname, t.typname),
    'kind', t.typtype, 'category', t.typcategory, 'base', t.typbasetype::int8, 'delimiter', t.typdelim,
    'element', coalesce((SELECT e.oid::int8 FROM pg_type e WHERE e.oid = t.typelem AND e.typarray = t.oid), 0),
    'fields', (SELECT json_agg(json_build_object('name', attname, 'type', atttypid::int8) ORDER BY attnum)
               FROM pg_attribute WHERE attrelid = t.typrelid AND attnum > 0 AND NOT attisdropped),
    'members', (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid),
    'comment', obj_description(t.oid, 'pg_type'), 'equates', t.typtype IN ('e', 'r', 'm') OR ${EQUATES})
  FROM pg_type t JOIN pg_namespace n ON n.oid = t.typnamespace WHERE t.oid = ANY ($1::oid[])`;

const SPECIAL: Record<number, DataType['special']> = { 2249: 'record', 2278: 'void' };
const IN_JSON: Record<string, DataType['json']> = {
  integer: 'number',
  decimal: 'number',
  float: 'number',
  boolean: 'boolean',
  json: 'json',
};

/** The types met so far, with all that they are made of. */
export class Types {
  readonly #ask: Ask;
  readonly #wireName: (name: string) => string;
  readonly #rows = new Map<number, TypeRow>();
  readonly #built = new Map<number, DataType>();

  constructor(ask: Ask, wireName: (name: string) => string) {
    this.#ask = ask;
    this.#wireName = wireName;
  }

  async load(oids: number[]): Promise<void> {
    const missing = [...new Set(oids)].filter((oid) => oid !== 0 && !this.#rows.has(oid));
    if (missing.length === 0) return;
    const rows = await this.#ask<TypeRow>(TYPES, [`{${missing.join(',')}}`]);
    await this.load(rows.flatMap((row) => [row.base, row.element, ...(row.fields ?? []).map(({ type }) => type)]));
    for (const row of rows) this.#rows.set(row.oid, row);
  }

  get(oid: number): DataType {
    const type = this.#built.get(oid) ?? this.#build(oid);
    this.#built.set(oid, type);
    return type;
  }

  field(name: string, oid: number): { name: string; wireName: string; type: DataType } {
    return { name, wireName: this.#wireName(name), type: this.get(oid) };
  }

  #build(oid: number): DataType {
    const row = this.#rows.get(oid);
    if (!row) throw new Error(`The type with the OID ${oid} was dropped while it was being read.`);
    const { name, cast, members, category } = row;
    if (row.base) {
      const base = this.get(row.base);
      // PostgreSQL finds no `=` for a domain over an enum.
      return { ...base, name, cast, equates: base.equates && !base.members };
    }
    const column = columnType({ oid, modifier: -1, name, members, category });
    const parts = row.element ? [row.element] : row.fields?.map(({ type }) => type);
    const equates = parts?.every((part) => this.get(part).equates) ?? row.equates;
    const type: DataType = { name, cast, column, equates, json: IN_JSON[column.kind] ?? 'string' };
    if (members) return { ...type, members };
    if (row.element) return { ...type, json: 'json', element: this.get(row.element), delimiter: row.delimiter };
    if (row.kind === 'p') return { ...type, json: 'json', special: SPECIAL[oid] ?? 'pseudo' };
    if (row.kind !== 'c') return type;
    const fields = (row.fields ?? []).map((field) => this.field(field.name, field.type));
    return { ...type, json: 'json', fields, comment: row.comment ?? undefined };
  }
}
