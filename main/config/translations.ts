import type { ObjectName } from '../../common/catalog.ts';
import { foldName } from '../../common/names.ts';
import type { ConfigTable } from './discover.ts';
import { configuredObject } from './rows.ts';

export const DEFAULT_LANGUAGE = 'en';

export interface Translation {
  label: string | null;
  comment: string | null;
  origin: string;
}

function keyOf(language: string, schema: string | null, table: string, column: string): string {
  return `${language}\0${schema ?? ''}\0${table}\0${foldName(column)}`.toLowerCase();
}

export class Translations {
  readonly languages: string[];
  readonly #byKey = new Map<string, Translation>();

  constructor(tables: ConfigTable[]) {
    const languages = new Set<string>();
    for (const table of tables) {
      for (const { origin, cells } of table.rows) {
        const [schema = '', name = '', column = '', stated = '', label, description, comment] = cells;
        const language = stated.trim().toLowerCase().replaceAll('_', '-');
        const object = configuredObject(table, schema, name);
        const key = keyOf(language, object.schema, object.name, column);
        if (language === '' || this.#byKey.has(key)) continue;
        if (!table.foreign) languages.add(language);
        this.#byKey.set(key, { label: label || null, comment: description || comment || null, origin });
      }
    }
    this.languages = [...languages].sort();
  }

  /** Of an object or menu item; or of its column or parameter, where its own row beats the one for the whole schema. */
  find(language: string | undefined, object: ObjectName, column = ''): Translation | undefined {
    if (this.#byKey.size === 0) return undefined;
    const wanted = language?.replaceAll('_', '-') || DEFAULT_LANGUAGE;
    for (const tag of new Set([wanted, wanted.split('-')[0] ?? wanted])) {
      for (const table of column === '' ? [object.name] : [object.name, '']) {
        const found =
          this.#byKey.get(keyOf(tag, object.schema, table, column)) ?? this.#byKey.get(keyOf(tag, null, table, column));
        if (found) return found;
      }
    }
    return undefined;
  }
}
