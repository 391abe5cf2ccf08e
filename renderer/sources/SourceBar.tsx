import './sources.css';
import { CircleHelp, FileText, Globe } from 'lucide-react';
import type { ReactElement } from 'react';
import { useStore } from 'zustand';
import type { Setup } from '../../common/setup.ts';
import { isWebAddress } from '../../common/sources/outside.ts';
import type { ReadOptions } from '../../common/sources/read-options.ts';
import { runCommand } from '../commands/registry.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { Select } from '../ui/fields.tsx';
import { focusSheet } from '../ui/focus.ts';
import { liftNotices, report } from '../ui/notices.tsx';
import { classes } from '../ui/words.ts';
import { ConsentBanner } from './Consent.tsx';
import { readOptionsOf, setReadOptions } from './options.tsx';
import { tableChoices } from './ReadOptionsFields.tsx';

const MOST_ASKED = 2;

function savingText({ mode, table }: Setup['saving']): string {
  if (mode === 'merge') return `Save merges every row into ${table?.name ?? 'the database'}`;
  return mode === 'web' ? 'Save sends your changes to the site' : '';
}

/** Where a sheet's rows came from, and what there is to decide about reading them. */
export function SourceBar({ sheet }: { sheet: Sheet }): ReactElement | null {
  const setup = useStore(sheet.store, (state) => state.data.description?.setup);
  const consents = setup?.unapproved
    ?.slice(0, MOST_ASKED)
    .map((approval) => <ConsentBanner key={approval} sheet={sheet} approval={approval} lead="A list here" />);
  if (!setup?.outside) return <>{consents}</>;
  const { address, reading } = setup.outside;
  const Icon = isWebAddress(address) ? Globe : FileText;
  const choose = (option: keyof ReadOptions, value: string): Promise<void> =>
    setReadOptions(sheet, { ...readOptionsOf(sheet), [option]: value }).then(focusSheet, report);
  return (
    <>
      {consents}
      {/* The picker below is the choice of a table. */}
      {reading.doubts
        .filter(({ option }) => option !== 'table')
        .map(({ option, message, choices }, index) => (
          <div key={option + message} className={classes('bar banner doubt', index > 0 && 'later')}>
            <CircleHelp aria-hidden />
            <span className="spacer" title={message}>
              {message}
            </span>
            {choices.map(({ value, label }) => (
              <button key={value} type="button" className="button small" onClick={() => choose(option, value)}>
                {label}
              </button>
            ))}
          </div>
        ))}
      <div ref={liftNotices} className="bar source-bar">
        <Icon aria-hidden />
        <span className="clip muted spacer" title={[address, ...reading.notes].join('\n')}>
          {[address, ...reading.notes].join(' · ')}
        </span>
        <span className="muted clip">{savingText(setup.saving)}</span>
        {reading.tables.length > 1 && (
          <>
            <span className="whole">{reading.tables.length} tables</span>
            <Select
              label="Table"
              hideLabel
              value={reading.options.table ?? ''}
              options={tableChoices(reading)}
              onChange={(table) => choose('table', table)}
            />
          </>
        )}
        {sheet.state.source.kind === 'address' && isWebAddress(address) && (
          <button type="button" className="button small" onClick={() => runCommand('web.commands')}>
            Set up saving…
          </button>
        )}
        <button type="button" className="button small" onClick={() => runCommand('source.options')}>
          Options…
        </button>
        <button type="button" className="button small" onClick={() => runCommand('import.sheet')}>
          Import…
        </button>
      </div>
    </>
  );
}
