/** Turn the rows of one call into the body of its answer, as they arrive. */
import type { Cells } from '../../../main/db/publisher.ts';
import type { Conduct } from '../annotations/conduct.ts';
import type { Shape } from './shape.ts';

export const JSON_TYPE = 'application/json; charset=utf-8';
export const TEXT_TYPE = 'text/plain; charset=utf-8';
const BYTES_TYPE = 'application/octet-stream';

export interface Sink {
  write(piece: string | Buffer): void;
  /** Before anything is written: the answer is 204. */
  noContent(): void;
}

/** Any method may throw, or `end` reject, which fails the call. */
export interface Renderer {
  readonly headers: Readonly<Record<string, string>>;
  row(cells: Cells): void;
  complete?(count: number): void;
  end?(): Promise<void> | void;
}

export type Rendering = (sink: Sink) => Renderer;

const AS_JSON = { 'content-type': JSON_TYPE };

export const nothing: Rendering = (sink) => ({ headers: {}, row() {}, end: () => sink.noContent() });

function manyRows(shape: Shape): Rendering {
  return (sink) => {
    let lead = '[';
    return {
      headers: AS_JSON,
      row(cells) {
        sink.write(lead + shape.json(cells));
        lead = ',';
      },
      end: () => sink.write(lead === '[' ? '[]' : ']'),
    };
  };
}

export function contentTypeOf({ quantity, fields }: Shape): string {
  const type = quantity === 'value' ? fields[0]?.type : undefined;
  if (!type || type.json === 'json') return JSON_TYPE;
  return type.column.kind === 'bytes' ? BYTES_TYPE : TEXT_TYPE;
}

function firstRow(shape: Shape, { responseNull }: Conduct): Rendering {
  const type = contentTypeOf(shape);
  const headers = { 'content-type': type };
  const bodyOf = (cells: Cells): string | Buffer => {
    if (type === JSON_TYPE) return shape.json(cells);
    return type === BYTES_TYPE ? Buffer.from(cells[0]?.slice(2) ?? '', 'hex') : (cells[0] ?? '');
  };
  return (sink) => {
    let first: Cells | undefined;
    return {
      headers,
      row(cells) {
        first ??= cells;
      },
      end() {
        if (first && !(shape.quantity === 'value' && first[0] === null)) sink.write(bodyOf(first));
        else if (responseNull === 'NoContent') sink.noContent();
        else if (responseNull === 'NullLiteral') sink.write(type === JSON_TYPE ? 'null' : 'NULL');
      },
    };
  };
}

function severalResults(shapes: Shape[]): Rendering {
  return (sink) => {
    let [at, rows, lead] = [0, 0, '{'];
    const open = (key: string | null): string => {
      const text = `${lead}${JSON.stringify(key)}:`;
      lead = ',';
      return text;
    };
    return {
      headers: AS_JSON,
      row(cells) {
        const shape = shapes[at];
        if (!shape?.columns || shape.key === null) return;
        const many = shape.quantity === 'many';
        if (rows++ === 0) sink.write(open(shape.key) + (many ? '[' : '') + shape.json(cells));
        else if (many) sink.write(`,${shape.json(cells)}`);
      },
      complete(count) {
        const shape = shapes[at++];
        const many = shape?.quantity === 'many';
        if (rows > 0) sink.write(many ? ']' : '');
        else if (shape && shape.key !== null)
          sink.write(open(shape.key) + (shape.columns ? (many ? '[]' : 'null') : count));
        rows = 0;
      },
      end: () => sink.write(lead === '{' ? '{}' : '}'),
    };
  };
}

/** With a separator, text is quoted as in CSV. */
function rawRows(shapes: Shape[], { separator, newLine, names }: NonNullable<Conduct['raw']>): Rendering {
  const cellOf = (text: string | null, quotes: boolean): string =>
    text !== null && quotes && separator !== '' ? `"${text.replaceAll('"', '""')}"` : (text ?? '');
  return (sink) => {
    let [at, lead, headed] = [0, '', false];
    const line = (cells: string[]): void => {
      sink.write(lead + cells.join(separator));
      lead = newLine;
    };
    const shown = (): Shape | undefined => {
      const shape = shapes[at];
      if (!shape?.columns || shape.key === null) return undefined;
      if (names && !headed) line(shape.fields.map(({ wireName }) => cellOf(wireName, true)));
      headed = true;
      return shape;
    };
    return {
      headers: { 'content-type': TEXT_TYPE },
      row(cells) {
        const shape = shown();
        if (shape)
          line(
            shape
              .spread(cells)
              .map((cell, index) => cellOf(cell, !/number|boolean/.test(shape.fields[index]?.type.json ?? ''))),
          );
      },
      complete() {
        shown();
        [at, headed] = [at + 1, false];
      },
    };
  };
}

export function renderingOf(shapes: Shape[], conduct: Conduct): Rendering {
  const [first] = shapes;
  if (conduct.void || !first || (shapes.length === 1 && !first.columns)) return nothing;
  if (conduct.raw && contentTypeOf(first) !== BYTES_TYPE) return rawRows(shapes, conduct.raw);
  if (shapes.length > 1) return severalResults(shapes);
  return first.quantity === 'many' ? manyRows(first) : firstRow(first, conduct);
}
