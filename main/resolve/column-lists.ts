import type { Column, ForeignKey } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { named, sameName } from '../../common/names.ts';
import type { Fact } from '../../common/setup.ts';
import { BUILT_IN } from '../config/built-in-rules.ts';
import { foreignKeyList, type LoadedList, loadList, withoutParent } from './lists.ts';
import type { Lookup } from './lookup.ts';
import { tolerate } from './run.ts';
import type { Scope } from './scope.ts';
import { culpritOf, type Subject } from './subject.ts';

const LISTS = ['ValidationList', 'SelectionList'] as const;

/** The drop-downs of a sheet's cells: those that the configuration defines or, failing any, those of its foreign keys. */
export class ColumnLists {
  /** By the sheet's names for the columns, once `attach` has run. */
  readonly attached = new Map<string, LoadedList>();
  readonly #lookup: Lookup;
  readonly #subject: Subject;
  readonly #foreignKeys: ForeignKey[];
  readonly #warnings: string[];
  readonly #stated = new Map<string, LoadedList>();
  readonly #implied = new Map<string, LoadedList>();

  constructor(lookup: Lookup, subject: Subject, anchor: Description | null, warnings: string[]) {
    const { rules } = subject;
    const isManual = rules.all(...LISTS).some(({ origin }) => origin !== BUILT_IN) || rules.table('DoNotAddValidation');
    this.#lookup = lookup;
    this.#subject = subject;
    this.#warnings = warnings;
    this.#foreignKeys = isManual ? [] : (anchor?.foreignKeys.filter(({ columns }) => columns.length === 1) ?? []);
  }

  /** The list for one column, which also suits a parameter that filters by it. */
  async of(column: string, scope: Scope, fresh = false): Promise<LoadedList | undefined> {
    const row = this.#subject.rules.column(column, ...LISTS);
    if (row) {
      const loaded = await tolerate(this.#warnings, culpritOf(row), () =>
        loadList(this.#lookup, row, this.#subject, scope, fresh),
      );
      const items = loaded?.list.items.filter(([key]) => key !== null) ?? [];
      return loaded && { ...loaded, list: { ...loaded.list, items, strict: row.event === 'ValidationList' } };
    }
    const key = this.#foreignKeys.find(({ columns }) => sameName(columns.join(), column));
    if (!key || this.#subject.rules.column(column, 'DoNotAddValidation')) return undefined;
    // Not every user may read the parent, and that is no fault.
    return tolerate([], '', () => foreignKeyList(this.#lookup, key));
  }

  /** A save needs only the lists that can refuse the `edited` columns, and needs them as they are now. */
  async load(scope: Scope, edited: string[] | undefined): Promise<void> {
    for (const { column, event } of this.#subject.rules.all(...LISTS)) {
      if (column === null || (edited && (event !== 'ValidationList' || !edited.some((name) => sameName(name, column)))))
        continue;
      const loaded = await this.of(column, scope, edited !== undefined);
      if (loaded) this.#stated.set(column, loaded);
    }
    for (const { name, columns } of edited ? [] : this.#foreignKeys) {
      const loaded = await this.of(columns.join(), scope);
      if (loaded) this.#implied.set(name, loaded);
    }
  }

  attach({ columns, foreignKeys }: Description, facts: Fact[]): Column[] {
    return columns.map((column) => {
      const { rules } = this.#subject;
      const key = foreignKeys.find(
        (foreign) => foreign.columns.join() === column.name && this.#implied.has(foreign.name),
      );
      const stated = this.#stated.get(rules.column(column.name, ...LISTS)?.column ?? '');
      const loaded =
        stated ?? (rules.column(column.name, 'DoNotAddValidation') ? undefined : this.#implied.get(key?.name ?? ''));
      if (!loaded) return column;
      if (!stated)
        facts.push({
          setting: 'List',
          column: column.name,
          value: `${key?.parent.name}.${loaded.source?.label}`,
          origin: 'its foreign key',
        });
      this.attached.set(column.name, loaded);
      const parent = named(columns, loaded.list.parent ?? '');
      const isDependent = loaded.list.parent !== undefined && parent !== undefined && parent !== column;
      return { ...column, list: isDependent ? { ...loaded.list, parent: parent.name } : withoutParent(loaded.list) };
    });
  }
}
