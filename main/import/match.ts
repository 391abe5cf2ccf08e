import { DbeditError } from '../../common/errors.ts';
import { decodeName } from '../../common/names.ts';
import type { SourceColumn } from '../../common/sources/reading.ts';

function loosely(name: string): string {
  return decodeName(name).normalize('NFC').toLowerCase().replace(/[\s_]/g, '');
}

/** Finds items by name or label, ignoring case, spaces and underscores. It gives all that fit equally well. */
export function matcher<Item extends { name: string; label?: string }>(items: Item[]): (name: string) => Item[] {
  const tiers = [(name: string) => name, loosely].flatMap((fold) =>
    (['name', 'label'] as const).map((part) => {
      const index = new Map<string, Item[]>();
      for (const item of items) {
        const key = fold(item[part] ?? item.name);
        index.set(key, [...(index.get(key) ?? []), item]);
      }
      return (name: string) => index.get(fold(name));
    }),
  );
  return (name) => tiers.map((tier) => tier(name)).find(Boolean) ?? [];
}

/** The user's choices, by the source's own spelling of each column. */
export function bySource<Choice>(columns: SourceColumn[], choices: [string, Choice][] = []): Map<string, Choice> {
  const find = matcher(columns);
  return new Map(
    choices.map(([name, choice]) => {
      const [column, rival] = find(name);
      if (column && !rival) return [column.name, choice];
      throw new DbeditError(
        'invalid',
        `The source has no column “${name}”. It has ${listed(columns.map((own) => own.name))}.`,
      );
    }),
  );
}

const MOST_LISTED = 12;

export function listed(names: string[]): string {
  return (
    names
      .slice(0, MOST_LISTED)
      .map((name) => `“${name}”`)
      .join(', ') + (names.length > MOST_LISTED ? ', …' : '')
  );
}
