import type { ObjectName } from '../../common/catalog.ts';
import type { ConfigRow } from './rows.ts';

/** Names in a configuration match in any case, and a missing schema matches every one. */
export function refersTo(stated: ObjectName, object: ObjectName): boolean {
  const anySchema = stated.schema === null || object.schema === null;
  return (
    stated.name.toLowerCase() === object.name.toLowerCase() &&
    (anySchema || stated.schema?.toLowerCase() === object.schema?.toLowerCase())
  );
}

/** Rows by the object that they configure, so that opening one costs nothing for the others. */
export class RowIndex<Row extends ConfigRow> {
  readonly all: Row[];
  readonly #byName = new Map<string, Row[]>();

  constructor(rows: Row[]) {
    this.all = rows;
    for (const row of rows) {
      const name = row.object.name.toLowerCase();
      if (!this.#byName.get(name)?.push(row)) this.#byName.set(name, [row]);
    }
  }

  /** Without the repeats that a view over a table brings. */
  of(object: ObjectName): Row[] {
    const seen = new Set<string>();
    return (this.#byName.get(object.name.toLowerCase()) ?? []).filter((row) => {
      if (!refersTo(row.object, object)) return false;
      const content = JSON.stringify({ ...row, origin: '' });
      return !seen.has(content) && Boolean(seen.add(content));
    });
  }
}
