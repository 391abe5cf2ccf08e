import type { ReactElement } from 'react';
import { qualifiedName, sameObject } from '../../common/catalog.ts';
import { connectionOf } from '../app/state.ts';
import { Field, Select } from '../ui/fields.tsx';
import { type Choices, databasesOpen, startIn, targetsIn } from './choices.ts';

const JOBS = [
  ['merge', 'Merge', 'Add the new rows, and change those that differ'],
  ['append', 'Append', 'Add every row'],
  ['create', 'New table', 'Publish the rows as a table of their own'],
] as const;

export function Destination({
  choices,
  change,
}: {
  choices: Choices;
  change(change: Partial<Choices>): void;
}): ReactElement {
  const { connection, job, table, fresh } = choices;
  const databases = databasesOpen().map(({ profile }) => [profile.id, profile.name] as const);
  const { schemas = [], defaultSchema } = connectionOf(connection)?.catalog ?? {};
  const listed = targetsIn(connection);
  const tables =
    table && !listed.some((own) => sameObject(own, table)) ? [{ ...table, label: table.name }, ...listed] : listed;
  const options = tables.map(
    ({ schema, label }, at) =>
      [String(at), qualifiedName({ schema: schema === defaultSchema ? null : schema, name: label })] as const,
  );
  const pick = (at: string): void => {
    const picked = tables[Number(at)];
    if (picked) change({ table: { schema: picked.schema, name: picked.name }, map: [], mergeKey: null });
  };
  return (
    <div className="field-row">
      <fieldset className="import-jobs" aria-label="What to do">
        {JOBS.map(([value, label, meaning]) => (
          <label key={value} title={meaning}>
            <input type="radio" name="job" checked={job === value} onChange={() => change({ job: value })} />
            {label}
          </label>
        ))}
      </fieldset>
      {databases.length > 1 && (
        <Select
          label="Database"
          value={connection}
          options={databases}
          onChange={(id) => change({ ...startIn(id, fresh.name), job: job ?? 'create' })}
        />
      )}
      {job === 'create' && schemas.length > 1 && (
        <Select
          label="Schema"
          value={fresh.schema ?? ''}
          options={[
            ...(fresh.schema === null ? [['', 'Choose…'] as const] : []),
            ...schemas.map((name) => [name, name] as const),
          ]}
          onChange={(schema) => change({ fresh: { ...fresh, schema } })}
        />
      )}
      {job === 'create' ? (
        <Field label="Table name" value={fresh.name} onChange={(name) => change({ fresh: { ...fresh, name } })} />
      ) : (
        <Select
          label="Into table"
          value={table ? String(tables.findIndex((own) => sameObject(own, table))) : ''}
          options={table ? options : [['', 'Choose…'], ...options]}
          onChange={pick}
        />
      )}
    </div>
  );
}
