import { Plus, X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Field as Named } from '../../common/changes.ts';
import { fieldNamed, foldName, named } from '../../common/names.ts';
import { valueText } from '../../common/values/value.ts';
import { markStale } from '../app/freshness.ts';
import { setParameters } from '../app/retarget.ts';
import { app, setApp } from '../app/state.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { IconButton } from '../ui/fields.tsx';

interface Line {
  id: number;
  name: string;
  value: string;
}

function NamesDialog({ close }: { close(names?: Named[]): void }): ReactElement {
  const [lines, setLines] = useState((): Line[] => {
    const known = app().names.map(([name, value], id) => ({ id, name, value: valueText(value) ?? '' }));
    return known.length > 0 ? known : [{ id: 0, name: '', value: '' }];
  });
  const change = (id: number, part: Partial<Line>): void =>
    setLines(lines.map((line) => (line.id === id ? { ...line, ...part } : line)));
  const names = lines
    .filter(({ name }) => name.trim() !== '')
    .map(({ name, value }): Named => [name.trim(), value === '' ? null : value]);
  const twice = names.find(([name], index) => names.findIndex(([other]) => foldName(other) === foldName(name)) < index);
  const actions = (
    <button type="submit" className="button primary" disabled={twice !== undefined}>
      Apply
    </button>
  );
  return (
    <Dialog
      title="Named values"
      actions={actions}
      footnote={twice && <p className="bad">“{twice[0]}” is there twice.</p>}
      onCancel={close}
      onSubmit={() => twice || close(names)}
    >
      <p className="muted">
        Parameters of the same name take these values, on every sheet of the workbook. Write numbers and dates as 1234.5
        and 2026-12-31.
      </p>
      {lines.map(({ id, name, value }) => (
        <div key={id} className="field-row">
          <input
            className="input"
            aria-label="Name"
            placeholder="Name"
            value={name}
            onChange={({ target }) => change(id, { name: target.value })}
          />
          <input
            className="input"
            aria-label="Value"
            placeholder="Value"
            value={value}
            onChange={({ target }) => change(id, { value: target.value })}
          />
          <IconButton icon={X} label="Remove" onClick={() => setLines(lines.filter((line) => line.id !== id))} />
        </div>
      ))}
      <div>
        <button
          type="button"
          className="button quiet"
          onClick={() => setLines([...lines, { id: (lines.at(-1)?.id ?? 0) + 1, name: '', value: '' }])}
        >
          <Plus aria-hidden /> Add a name
        </button>
      </div>
    </Dialog>
  );
}

export async function editNames(): Promise<void> {
  const before = app().names;
  const names = await showDialog<Named[]>((close) => <NamesDialog close={close} />);
  if (!names) return;
  setApp({ names });
  const changed = names.filter(([name, value]) => fieldNamed(before, name) !== value);
  for (const sheet of app().sheets.filter(({ state }) => !state.parked && !state.pane)) {
    const { bar, parameters } = sheet.state;
    const own = changed.filter(([name]) => named(bar, name) ?? fieldNamed(parameters, name) !== undefined);
    if (own.length > 0) void setParameters(sheet, own);
    else if (changed.length > 0 && sheet.state.data.columns.some(({ list }) => list)) markStale([sheet], 'lists');
  }
}
