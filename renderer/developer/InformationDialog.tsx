import { type ReactElement, useState } from 'react';
import { qualifiedName } from '../../common/catalog.ts';
import type { Fact, SaveMode } from '../../common/setup.ts';
import { valueText } from '../../common/values/value.ts';
import { app, connectionOf, currentLanguage } from '../app/state.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { Select } from '../ui/fields.tsx';

const MOST_FACTS = 1000;

const MODES: Record<SaveMode, string> = {
  none: 'Read-only',
  table: 'To a table',
  code: 'By SQL for each operation',
  routines: 'By a routine for each operation',
  routine: 'By one routine',
  json: 'As JSON, by a routine',
  merge: 'By merging every row',
  change: 'By change handlers',
  web: 'By HTTP commands',
};

function factsOf(sheet: Sheet): Fact[] {
  const { description } = sheet.state.data;
  const { configTables = [] } = connectionOf(sheet.connection)?.catalog ?? {};
  const fact = (setting: string, value: string, column: string | null = null): Fact => ({
    setting,
    column,
    value,
    origin: '',
  });
  const { setup, target, type, readOnlyReason, key = [] } = description ?? {};
  return [
    ...(target ? [fact('Object', `${qualifiedName(target)} (${type})`)] : []),
    ...(setup
      ? [fact('Saving', readOnlyReason ?? MODES[setup.saving.mode]), fact('Key', key.join(', ') || 'none')]
      : []),
    ...(sheet.query.parameters ?? []).map(([name, value]) => fact('Parameter', valueText(value) ?? 'NULL', name)),
    fact('Language', currentLanguage()),
    ...(setup?.facts ?? []).slice(0, MOST_FACTS),
    ...configTables.map(({ object, kind }) => fact('Configuration', `${qualifiedName(object)}: ${kind}`)),
  ];
}

function InformationDialog({ first, close }: { first: Sheet; close(): void }): ReactElement {
  const [sheet, setSheet] = useState(first);
  const sheets = app().sheets.filter(
    (other) => other === first || (!other.state.parked && other.state.data.description),
  );
  const warnings = [
    ...(sheet.state.data.description?.setup?.warnings ?? []),
    ...(connectionOf(sheet.connection)?.catalog?.warnings ?? []),
  ];
  return (
    <Dialog title="Workbook Information" size="large" cancelLabel="Close" onCancel={close}>
      <Select
        label="Sheet"
        value={sheet.id}
        options={sheets.map(({ id, state }) => [id, state.title] as const)}
        onChange={(id) => setSheet(sheets.find((other) => other.id === id) ?? first)}
      />
      {warnings.length > 0 && <p className="bad message">{warnings.slice(0, 50).join('\n')}</p>}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard has to reach it */}
      <div className="result-table" tabIndex={0}>
        <table aria-label="Settings in force">
          <thead>
            <tr>
              <th>Setting</th>
              <th>Column</th>
              <th>Value</th>
              <th>Comes from</th>
            </tr>
          </thead>
          <tbody>
            {factsOf(sheet).map(({ setting, column, value, origin }, index) => (
              <tr key={`${index} ${setting}`}>
                <td>{setting}</td>
                <td>{column}</td>
                <td>
                  <code>{value}</code>
                </td>
                <td>{origin}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Dialog>
  );
}

export function showInformation(sheet: Sheet): Promise<unknown> {
  return showDialog((close) => <InformationDialog first={sheet} close={() => close()} />);
}
