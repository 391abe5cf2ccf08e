import type { Column } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError } from '../../common/errors.ts';
import { named } from '../../common/names.ts';
import type { SortKey } from '../../common/query.ts';
import { unquoted } from '../config/object-names.ts';

/** What `id,+name,@category` asks of a table or view. */
export interface FieldList {
  /** Empty for all. */
  columns: Column[];
  order: SortKey[];
  where: { column: Column; parameter: string }[];
}

const FIELD = /\s*([+@-]*)\s*(\[[^\]]*\]|"(?:[^"]|"")*"|`(?:[^`]|``)*`|[^,]*)\s*(?:,|$)/gy;

export function parseFieldList(text: string, description: Description): FieldList {
  const fields: FieldList = { columns: [], order: [], where: [] };
  for (const [, marks = '', spelled = ''] of text.matchAll(FIELD)) {
    const name = unquoted(spelled.trim());
    if (name === '' || (name === '*' && !named(description.columns, name))) continue;
    const column = named(description.columns, name);
    if (!column) throw new DbeditError('not-found', `${description.name} has no column “${name}”.`);
    if (marks.includes('@')) fields.where.push({ column, parameter: column.name });
    else if (!fields.columns.includes(column)) fields.columns.push(column);
    if (/[+-]/.test(marks)) fields.order.push({ column: column.name, descending: marks.includes('-') });
  }
  return fields;
}
