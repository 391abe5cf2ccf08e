import { type ReactElement, useState } from 'react';
import { type Column, isNumeric, isTemporal } from '../../common/catalog.ts';
import { formatValue } from '../../common/format/format-value.ts';
import { checkNumberFormat, NUMBER_FORMATS } from '../../common/format/number-code.ts';
import { textOf } from '../../common/sheet/grid.ts';
import { layoutEntry } from '../grid/configured-look.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { Field, Select } from '../ui/fields.tsx';
import { setEntries } from './layout.ts';
import type { Sheet } from './sheet.ts';

function FormatDialog({
  sheet,
  column,
  close,
}: {
  sheet: Sheet;
  column: Column;
  close(code?: string): void;
}): ReactElement {
  const { data, locale } = sheet.grid;
  const { type } = column;
  const [code, setCode] = useState(layoutEntry(sheet.state.layout, column.name)?.format ?? '');
  const row = sheet.activePlace?.row;
  const held = row === undefined ? null : data.value(row, column.name, 100);
  const sample =
    typeof held === 'string' ? held : isTemporal(type) ? (type.kind === 'time' ? '14:30:00' : '2026-12-31') : '-1234.5';
  const presets = NUMBER_FORMATS.filter(({ kinds }) =>
    isNumeric(type) ? kinds === 'number' : !isTemporal(type) || kinds !== 'number',
  );
  const isCustom = code !== '' && !presets.some((preset) => preset.code === code);
  const options = [
    ['', 'As stored'] as const,
    ...presets.map((preset) => [preset.code, preset.label] as const),
    ...(isCustom ? [[code, 'Custom'] as const] : []),
  ];
  const problem = code === '' ? null : checkNumberFormat(code);
  const actions = (
    <button type="submit" className="button primary" disabled={problem !== null}>
      Apply
    </button>
  );
  const shown = formatValue(code, type, sample, locale)?.text ?? textOf(column, sample, locale);
  const footnote = (
    <p className={problem ? 'bad' : 'muted'}>{problem ?? `Shows as ${shown}. The stored value stays as it is.`}</p>
  );
  return (
    <Dialog
      title={`Number format of ${column.label}`}
      {...{ actions, footnote }}
      onCancel={close}
      onSubmit={() => problem || close(code)}
    >
      <Select label="Format" value={code} options={options} onChange={setCode} />
      <Field label="Code, as in Excel" value={code} onChange={setCode} />
    </Dialog>
  );
}

export async function askNumberFormat(sheet: Sheet, columns: Column[]): Promise<void> {
  const [first] = columns;
  const code =
    first && (await showDialog<string>((close) => <FormatDialog sheet={sheet} column={first} close={close} />));
  if (code !== undefined)
    setEntries(sheet, (name) => (columns.some((column) => column.name === name) ? { format: code || undefined } : {}));
}
