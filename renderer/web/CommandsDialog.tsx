import type { SourceCommands } from '../../common/query.ts';
import './web.css';
import { type ReactElement, useState } from 'react';
import type { Field } from '../../common/changes.ts';
import { toFailure } from '../../common/errors.ts';
import { isDefault } from '../../common/values/value.ts';
import {
  OPERATIONS,
  type Operation,
  type RestAbilities,
  restAbilities,
  suggestCommands,
} from '../../common/web/commands.ts';
import { fillCommand, type RestSheet } from '../../common/web/fill.ts';
import { requestText } from '../../common/web/request-text.ts';
import { slotsIn } from '../../common/web/slots.ts';
import { isSecretName } from '../../common/web/url.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { changeSource } from '../sources/change-source.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';

const WORDS = {
  insert: { label: 'Insert a row', without: 'Rows cannot be added.' },
  update: { label: 'Update a row', without: 'Cells cannot be edited.' },
  delete: { label: 'Delete a row', without: 'Rows cannot be deleted.' },
};

interface Sample {
  sheet: RestSheet;
  /** The values of the active row. */
  row: Field[];
}

/** What the command would send for the sample row: as a new row, with one cell edited, or deleted. */
function exampleOf(op: Operation, abilities: RestAbilities, { sheet, row }: Sample): string {
  const command = abilities.parsed[op];
  if (!command) return WORDS[op].without;
  if (row.length === 0) return 'There is no row to make an example from.';
  const sent = op === 'insert' ? abilities.insertable : op === 'update' ? abilities.updatable : [];
  const set = row.filter(([name]) => sent.includes(name) && !abilities.key.includes(name));
  const change = op === 'insert' ? { op, row: [], set } : { op, row, set: set.slice(0, 1) };
  try {
    return requestText(fillCommand(command, sheet, change, abilities.key));
  } catch (error) {
    return `No example for this row: ${toFailure(error).message}`;
  }
}

function holdsSecret({ parsed }: RestAbilities): boolean {
  return Object.values(parsed).some(({ headers, query }) => {
    const written = query.filter((part) => typeof part === 'string').join('');
    return (
      headers.some(([name, value]) => isSecretName(name) && slotsIn(value).length === 0) ||
      [...new URLSearchParams(written)].some(([name, value]) => value !== '' && isSecretName(name))
    );
  });
}

function CommandsDialog(props: {
  stored?: SourceCommands;
  sample: Sample;
  close(commands?: SourceCommands): void;
}): ReactElement {
  const { stored, sample, close } = props;
  const [commands, setCommands] = useState<SourceCommands>(
    stored ?? suggestCommands(sample.sheet.columns.map(({ name }) => name)),
  );
  const abilities = restAbilities(commands, sample.sheet);
  const { problems, key } = abilities;
  const isSound = Object.keys(problems).length === 0;
  const actions = (
    <>
      {stored && (
        <button type="button" className="button" onClick={() => close({})}>
          Make read-only
        </button>
      )}
      <button type="submit" className="button primary" disabled={!isSound}>
        Apply
      </button>
    </>
  );
  return (
    <Dialog
      title="Web save commands"
      size="large"
      actions={actions}
      onCancel={close}
      onSubmit={() => isSound && close(commands)}
    >
      <p className="muted">
        Save sends one request for each changed row.{' '}
        {!stored && 'These suggestions suit most JSON services; check them against yours. '}
        {key.length > 0 && `Rows are identified by ${key.join(' and ')}.`}
      </p>
      {OPERATIONS.map((op) => (
        <div key={op} className={`web-command ${op}`}>
          <label className="field">
            <span>{WORDS[op].label}</span>
            <textarea
              className="input"
              spellCheck={false}
              value={commands[op] ?? ''}
              aria-invalid={problems[op] !== undefined}
              aria-describedby={`web-command-${op}`}
              onChange={(event) => setCommands({ ...commands, [op]: event.target.value })}
              onKeyDown={({ key: pressed, ctrlKey, metaKey, currentTarget }) =>
                pressed === 'Enter' && (ctrlKey || metaKey) && currentTarget.form?.requestSubmit()
              }
            />
          </label>
          <div className="field">
            <span>{problems[op] ? 'Problem' : 'Example'}</span>
            <pre id={`web-command-${op}`} className={problems[op] ? 'bad' : 'muted'}>
              {problems[op] ?? exampleOf(op, abilities, sample)}
            </pre>
          </div>
        </div>
      ))}
      {holdsSecret(abilities) && (
        <p className="bad">
          A key or a token in a command is saved as plain text. Give it under File › Web Sign-Ins instead.
        </p>
      )}
      <p className="muted web-legend">
        <code>{'{$url}'}</code> is this sheet’s URL without its query, and <code>{'{name}'}</code> a column or a
        parameter. In the body, after an empty line, use <code>@name</code>, <code>@json_row_values</code>,{' '}
        <code>@json_changed_values</code> or <code>@form_row_values</code>.
      </p>
    </Dialog>
  );
}

function sampleOf(sheet: Sheet, address: string): Sample {
  const { data, view } = sheet.state;
  const active = sheet.activePlace?.row ?? view.rowAt(0);
  const row = data.stored.flatMap(({ name }): Field[] => {
    const input = active === undefined ? undefined : data.entered(active, name);
    return input === undefined || isDefault(input) ? [] : [[name, input]];
  });
  const parameters = data.description?.parameters.map(({ name, value = null }): Field => [name, value]) ?? [];
  return { sheet: { selectUrl: address, parameters, columns: [...data.stored] }, row };
}

export async function editCommands(sheet: Sheet): Promise<void> {
  const { source } = sheet.state;
  if (source.kind !== 'address') return;
  const sample = sampleOf(sheet, source.address);
  const chosen = await showDialog<SourceCommands>((close) => (
    <CommandsDialog stored={source.commands} sample={sample} close={close} />
  ));
  if (!chosen) return;
  const given = Object.entries(chosen).filter(([, text]) => text?.trim());
  await changeSource(sheet, { ...source, commands: given.length > 0 ? Object.fromEntries(given) : undefined });
}
