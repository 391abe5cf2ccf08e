import type { Column } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError } from '../../common/errors.ts';
import { type ListItem, type ListLookup, type ListQuestion, MAX_FOUND_ITEMS } from '../../common/lists.ts';
import type { SortKey } from '../../common/query.ts';
import { checkInput } from '../../common/values/check.ts';
import { type Value, valueText } from '../../common/values/value.ts';
import { noSuchObject } from '../db/describe.ts';
import { type Dialect, tableName } from '../db/driver.ts';
import { bind, joinSql, joinTerms, type Sql, sql } from '../db/sql.ts';
import { containing } from '../query/select.ts';
import type { Lookup } from './lookup.ts';

const VALUES_AT_ONCE = 900;

/** Equality that a value of the wrong type simply fails, where the database might raise an error or cast it. */
export function equalTo(dialect: Dialect, column: Column, value: Value): Sql {
  if (value === null || checkInput(column, value) !== null) return ['1 = 0'];
  return dialect.equals(column, `t.${dialect.quote(column.name)}`, value);
}

export function listItem([key = null, label, parent]: Value[]): ListItem {
  const text = valueText(label ?? key) ?? '';
  return parent === undefined ? [key, text] : [key, text, parent];
}

/** Reads a list's items out of its table. */
export class ListTable {
  readonly key: Column;
  readonly #label: Column;
  readonly #parent: Column | undefined;
  readonly #lookup: Lookup;
  readonly #source: ListLookup;
  readonly #description: Description;

  constructor(lookup: Lookup, source: ListLookup, description: Description) {
    this.#lookup = lookup;
    this.#source = source;
    this.#description = description;
    this.key = this.#column(source.key);
    this.#label = this.#column(source.label);
    this.#parent = source.parent === undefined ? undefined : this.#column(source.parent);
  }

  static async of(lookup: Lookup, source: ListLookup): Promise<ListTable> {
    const found = await lookup.relation(source.table);
    if (!found) throw noSuchObject(source.table);
    return new ListTable(lookup, source, found.description);
  }

  /** Stops counting there, so that it is as quick for a million rows. */
  async hasMoreThan(most: number): Promise<boolean> {
    const rows = await this.#lookup.session.query(sql`SELECT 1${this.#from([])} LIMIT 1 OFFSET ${String(most)}`);
    return rows.length > 0;
  }

  all(order: SortKey[]): Promise<ListItem[]> {
    const { dialect } = this.#lookup;
    const keys = order.map(({ column, descending }) =>
      dialect.orderBy(this.#column(column), `t.${dialect.quote(column)}`, descending),
    );
    return this.#select([], keys.length > 0 ? ` ORDER BY ${keys.join(', ')}` : '');
  }

  async find(question: ListQuestion): Promise<ListItem[]> {
    const { dialect } = this.#lookup;
    if ('keys' in question) return this.#among(this.key, question.keys);
    if ('labels' in question) {
      // An index can serve the exact spellings.
      const exact = await this.#among(this.#label, question.labels);
      const found = new Set(exact.map(([, label]) => label));
      const text = dialect.asText(this.#label, `t.${dialect.quote(this.#label.name)}`);
      const missing = question.labels.filter((label) => !found.has(label) && !label.includes('\0'));
      const loose = await this.#inBatches(missing, (labels) => {
        const folded = labels.map((label) => sql`LOWER(${bind(label.trim())})`);
        return sql`LOWER(TRIM(${text})) IN (${joinSql(folded, ', ')})`;
      });
      return [...exact, ...loose];
    }
    const { search, parent = null } = question;
    const within = this.#parent && parent !== null ? [equalTo(dialect, this.#parent, parent)] : [];
    const limit = ` LIMIT ${MAX_FOUND_ITEMS}`;
    const byKey =
      search === '' || this.key === this.#label
        ? []
        : await this.#select([...within, equalTo(dialect, this.key, search)], limit);
    // Unsorted, so that the database can stop at the limit.
    const like = search === '' ? [] : [containing(dialect, this.#label, search)];
    const items = await this.#select([...within, ...like], limit);
    return [
      ...byKey,
      ...items.sort(
        ([, a], [, b]) => a.length * Number(search !== '') - b.length * Number(search !== '') || a.localeCompare(b),
      ),
    ];
  }

  #among(column: Column, values: Value[]): Promise<ListItem[]> {
    const { dialect } = this.#lookup;
    const usable = values.filter((value) => value !== null && checkInput(column, value) === null);
    return this.#inBatches(usable, (batch) => {
      if (
        column.type.kind === 'integer' &&
        batch.every((value) => typeof value === 'string' && /^-?\d{1,18}$/.test(value))
      )
        return [`t.${dialect.quote(column.name)} IN (${batch.join(', ')})`];
      return joinTerms(
        batch.map((value) => equalTo(dialect, column, value)),
        'OR',
      );
    });
  }

  async #inBatches<T>(values: T[], condition: (batch: T[]) => Sql): Promise<ListItem[]> {
    const items: ListItem[] = [];
    for (let start = 0; start < values.length; start += VALUES_AT_ONCE) {
      for (const item of await this.#select([condition(values.slice(start, start + VALUES_AT_ONCE))], ''))
        items.push(item);
    }
    return items;
  }

  async #select(conditions: Sql[], ending: string): Promise<ListItem[]> {
    const { dialect, session } = this.#lookup;
    const list = [this.key, this.#label, ...(this.#parent ? [this.#parent] : [])]
      .map((column) => dialect.read(column, `t.${dialect.quote(column.name)}`))
      .join(', ');
    const verb = this.#source.distinct ? 'SELECT DISTINCT' : 'SELECT';
    return (await session.query(sql`${verb} ${list}${this.#from(conditions)}${ending}`)).map(listItem);
  }

  #from(conditions: Sql[]): Sql {
    const { dialect } = this.#lookup;
    const all = [
      [`t.${dialect.quote(this.key.name)} IS NOT NULL`],
      ...this.#source.where.map(([name, value]) => equalTo(dialect, this.#column(name), value)),
      ...conditions,
    ];
    return sql` FROM ${tableName(dialect, this.#source.table)} AS t WHERE (${joinSql(all, ') AND (')})`;
  }

  #column(name: string): Column {
    const column = this.#description.columns.find((candidate) => candidate.name === name);
    if (!column) throw new DbeditError('not-found', `${this.#description.name} has no column “${name}”.`);
    return column;
  }
}
