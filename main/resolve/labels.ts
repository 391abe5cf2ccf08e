import type { Problem, RowChange } from '../../common/changes.ts';
import type { Description } from '../../common/description.ts';
import { ListIndex } from '../../common/list-index.ts';
import { fieldNamed } from '../../common/names.ts';
import { isDefault } from '../../common/values/value.ts';
import { ListTable } from './list-lookup.ts';
import type { Lookup } from './lookup.ts';

/** Where a change gives a list's label and not a key, puts the key in its place. */
export async function labelsToKeys(lookup: Lookup, { columns }: Description, changes: RowChange[]): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const { name, label, type, list } of columns) {
    if (!list?.labelled) continue;
    const cells = changes.flatMap((change, at) => {
      const field = change.set.find(([own]) => own === name);
      return field && typeof field[1] === 'string' ? [{ change, at, field, text: field[1] }] : [];
    });
    const index = new ListIndex(list, type);
    const unknown = (): string[] =>
      [...new Set(cells.map(({ text }) => text))].filter((text) => index.labelOf(text) === undefined);
    if (list.lookup && cells.length > 0) {
      const table = await ListTable.of(lookup, list.lookup);
      index.add(await table.find({ keys: unknown() }));
      index.add(await table.find({ labels: unknown() }));
    }
    for (const { change, at, field, text } of cells.filter((cell) => index.labelOf(cell.text) === undefined)) {
      const parent =
        list.parent === undefined ? null : (fieldNamed([...change.set, ...change.row], list.parent) ?? null);
      const [key, rival] = index.keysOf(text, isDefault(parent) ? null : parent);
      if (rival === undefined) field[1] = key ?? text;
      else
        problems.push({
          at: { set: 0, change: at },
          code: 'value',
          columns: [name],
          message: `${label} “${text}” names more than one item. Give its key.`,
        });
    }
  }
  return problems;
}
