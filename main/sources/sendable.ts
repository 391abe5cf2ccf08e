/** The columns of a source whose rows go back to a web service. */
import { isNumeric } from '../../common/catalog.ts';
import type { SourceColumn } from '../../common/sources/reading.ts';
import { plainText } from '../../common/web/row-json.ts';
import type { Fetched } from './fetch.ts';
import type { SourceTable } from './read/table.ts';
import { outsideOf, type Requester } from './trust.ts';
import { rowReader, TEXT, unlimitedType } from './values.ts';

const MOST_REMEMBERED = 200;

/** The columns that each address last had. An empty list names none, and a pending row would have nowhere to be. */
const remembered = new WeakMap<object, Map<string, SourceColumn[]>>();

/** The columns whose values would not be sent as the service spells them, such as `31/01/2026` or `1,50`. */
async function respelled(table: SourceTable, signal?: AbortSignal): Promise<Set<string>> {
  const columns = table.reading.columns.map((column) => ({ ...column, type: unlimitedType(column, true) }));
  const read = rowReader(table, columns);
  const typed = [...columns.entries()].filter(([, { type }]) => type.kind !== 'text' && type.kind !== 'json');
  const [seen, differing] = [new Set<string>(), new Set<string>()];
  for await (const { rows } of typed.length > 0 ? table.batches(signal) : []) {
    for (const cells of rows) {
      const values = read(cells);
      for (const [at, { name, type }] of typed) {
        const [cell, value = null] = [cells[at], values[at]];
        if (value === null) continue;
        seen.add(name);
        const sent = plainText(value, type);
        if (sent !== cell && !(isNumeric(type) && Number(sent) === Number(cell))) differing.add(name);
      }
    }
    if (seen.size === typed.length) break;
  }
  return differing;
}

/** A column in a spelling of the service's own becomes text, and a source with no rows keeps the columns that it had. */
export async function sendable(requester: Requester, fetched: Fetched, signal?: AbortSignal): Promise<Fetched> {
  const { table } = fetched;
  const { reading } = table;
  const { web } = outsideOf(requester);
  const known = remembered.get(web) ?? new Map<string, SourceColumn[]>();
  remembered.set(web, known);
  const place = fetched.address.replace(/\?.*/s, '');
  const isBare = reading.columns.length === 0;
  const texts = await respelled(table, signal);
  const columns = isBare
    ? (known.get(place) ?? [])
    : reading.columns.map((column) => (texts.has(column.name) ? { ...column, type: TEXT } : column));
  known.delete(place);
  known.set(place, columns);
  for (const oldest of known.keys()) if (known.size > MOST_REMEMBERED) known.delete(oldest);

  const isTyped = (name: string): boolean => columns.some((own) => own.name === name && own.type.kind !== 'text');
  return {
    ...fetched,
    table: {
      reading: { ...reading, columns, doubts: reading.doubts.filter((doubt) => doubt.columns?.some(isTyped) ?? true) },
      batches: (own) => table.batches(own),
      readerOf: (column, type) => (isBare ? (cell) => cell : table.readerOf(column, type)),
    },
  };
}
