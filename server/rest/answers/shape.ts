/** A result as it appears in an answer. */
import { parseRow } from '../../../main/db/literals.ts';
import type { Cells, DataField } from '../../../main/db/publisher.ts';
import type { Returns } from '../endpoint.ts';
import type { Result } from '../operation.ts';
import { encoderOf, objectEncoder } from './json.ts';

export interface Shape extends Result {
  /** The columns, with each composite one spread into its fields unless they are nested. */
  fields: DataField[];
  spread(cells: Cells): Cells;
  json(cells: Cells): string;
}

/** A client would see only the last of two members with one name. */
function distinct(columns: DataField[]): DataField[] {
  return columns.map((column, at) => {
    const taken =
      column.name === '?column?' || columns.slice(0, at).some(({ wireName }) => wireName === column.wireName);
    return taken ? { ...column, name: `column${at + 1}`, wireName: `column${at + 1}` } : column;
  });
}

export function shapeOf(result: Result, nested: boolean): Shape {
  const columns = distinct(result.columns ?? []);
  const names = columns.flatMap((column) => column.type.fields ?? [column]).map(({ wireName }) => wireName);
  // One whose fields would hide others stays nested.
  const isAlone = ({ wireName }: DataField): boolean => names.indexOf(wireName) === names.lastIndexOf(wireName);
  const parts = columns.map(({ type }) =>
    !nested && !result.bare && type.fields?.every(isAlone) ? type.fields : undefined,
  );
  const fields = columns.flatMap((column, at) => parts[at] ?? [column]);
  const spread = parts.some(Boolean)
    ? (cells: Cells): Cells =>
        parts.flatMap((part, at) => {
          const cell = cells[at] ?? null;
          const inner = part && cell !== null ? parseRow(cell) : [];
          return part ? part.map((_, index) => inner[index] ?? null) : [cell];
        })
    : (cells: Cells): Cells => cells;
  if (result.bare && columns[0]) {
    const encode = encoderOf(columns[0].type);
    return { ...result, fields, spread, json: ([cell]) => (typeof cell === 'string' ? encode(cell) : 'null') };
  }
  const encode = objectEncoder(fields);
  return { ...result, fields, spread, json: (cells) => encode(spread(cells)) };
}

function returnsOfOne({ columns, fields, bare, quantity }: Shape): Returns {
  if (!columns) return { kind: 'count' };
  const many = quantity === 'many';
  return bare && fields[0] ? { kind: 'value', type: fields[0].type, many } : { kind: 'record', fields, many };
}

export function returnsOf(shapes: Shape[], isVoid: boolean): Returns {
  const [first] = shapes;
  if (isVoid || !first) return { kind: 'void' };
  if (shapes.length === 1) return first.columns ? returnsOfOne(first) : { kind: 'void' };
  const results = shapes.flatMap((shape) =>
    shape.key === null ? [] : [{ name: shape.key, returns: returnsOfOne(shape) }],
  );
  return { kind: 'results', results };
}
