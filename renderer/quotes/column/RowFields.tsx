import { type ReactElement, useEffect, useState } from 'react';
import { type CatalogObject, qualifiedName } from '../../../common/catalog.ts';
import type { Description } from '../../../common/description.ts';
import { named } from '../../../common/names.ts';
import { REQUEST_LIMITS } from '../../../common/quotes/request.ts';
import { api } from '../../host/api.ts';
import type { Sheet } from '../../sheet/sheet.ts';
import { Field, Select } from '../../ui/fields.tsx';
import { columnOptions } from './QuoteFields.tsx';

export interface RowChoice {
  table: string;
  /** The sheet's columns, in the order of the table's key. */
  keys: string[];
  field: string;
}

/** A list where the database has given one. A provider's file, or a database that cannot be reached, gives none. */
function NameField(props: {
  label: string;
  names?: string[];
  value: string;
  onChange(name: string): void;
}): ReactElement {
  const { names, ...field } = props;
  if (!names?.length) return <Field {...field} />;
  const options = [...new Set([...names, field.value])].filter(Boolean).map((name) => [name, name] as const);
  return <Select {...field} options={[['', 'Choose…'], ...options]} />;
}

export function RowFields(props: {
  sheet: Sheet;
  /** The feed's saved connection, if it has one. */
  connection: string | undefined;
  choice: RowChoice;
  onChange(change: (choice: RowChoice) => RowChoice): void;
}): ReactElement {
  const { sheet, connection, choice, onChange } = props;
  const { table, keys, field } = choice;
  const [tables, setTables] = useState<CatalogObject[]>([]);
  const [described, setDescribed] = useState<{ object: CatalogObject; description: Description }>();
  const object = tables.find((one) => qualifiedName(one) === table);
  const description = described?.object === object ? described?.description : undefined;

  // A failure leaves the names to be typed, and the preview tells its reason.
  useEffect(() => {
    if (connection === undefined) return;
    api('catalog.read', { connection }).then(
      ({ objects }) => setTables(objects.filter(({ type }) => type === 'table')),
      () => {},
    );
  }, [connection]);
  useEffect(() => {
    if (connection === undefined || !object) return;
    let isWanted = true;
    const take = (answer: Description): void => {
      if (!isWanted) return;
      setDescribed({ object, description: answer });
      onChange((old) => {
        const guess = (name: string, place: number): string =>
          named(sheet.state.columns, name)?.name ?? old.keys[place] ?? old.keys[0] ?? '';
        const kept = named(answer.columns, old.field)?.name ?? '';
        return { ...old, field: kept, keys: answer.uniqueKeys[0]?.columns.map(guess) ?? old.keys };
      });
    };
    api('catalog.describe', { connection, object: { schema: object.schema, name: object.name } }).then(take, () => {});
    return () => {
      isWanted = false;
    };
  }, [connection, object, sheet, onChange]);

  const set = (part: Partial<RowChoice>): void => onChange((old) => ({ ...old, ...part }));
  const key = description?.uniqueKeys.find(({ columns }) => columns.length === keys.length)?.columns;
  const labels = keys.map((_, place) => (key ? `Match its ${key[place]} to` : `Key column ${place + 1}`));
  // A formula picks among a table's keys by their length alone.
  const lengths = description?.uniqueKeys.map(({ columns }) => columns.length) ?? [];
  const counts = lengths.length > 0 ? lengths : Array.from({ length: REQUEST_LIMITS.keys }, (_, index) => index + 1);
  const countOptions = [...new Set([...counts, keys.length])].map((count) => [`${count}`, `${count}`] as const);
  const resize = (count: string): void =>
    set({ keys: Array.from({ length: Number(count) }, (_, place) => keys[place] ?? keys[0] ?? '') });
  return (
    <>
      <div className="field-row">
        <NameField
          label="Table"
          names={tables.map(qualifiedName)}
          value={table}
          onChange={(name) => set({ table: name })}
        />
        <NameField
          label="Field"
          names={description?.columns.map(({ name }) => name)}
          value={field}
          onChange={(name) => set({ field: name })}
        />
      </div>
      <div className="key-columns">
        {countOptions.length > 1 && (
          <Select label="Columns in its key" value={`${keys.length}`} options={countOptions} onChange={resize} />
        )}
        {labels.map((label, place) => (
          <Select
            key={label}
            label={label}
            value={keys[place] ?? ''}
            options={columnOptions(sheet)}
            onChange={(name) => set({ keys: keys.with(place, name) })}
          />
        ))}
      </div>
    </>
  );
}
