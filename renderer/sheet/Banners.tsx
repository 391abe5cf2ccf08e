import { CircleAlert, Info, Unplug, X } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import { resultColumn } from '../../common/catalog.ts';
import { counted } from '../../common/counts.ts';
import type { Failure } from '../../common/errors.ts';
import { textOf } from '../../common/sheet/grid.ts';
import { UNKNOWN_ROW } from '../../common/web/commands.ts';
import { familyOf, parkedBehind, useSheetList, useSheets } from '../app/family.ts';
import { sheetsOn } from '../app/freshness.ts';
import { bringUp } from '../app/retarget.ts';
import { runCommand } from '../commands/registry.ts';
import { tooltipOf } from '../commands/shortcuts.ts';
import { FeedConsent } from '../quotes/LiveStatus.tsx';
import { ConsentBanner } from '../sources/Consent.tsx';
import { SourceBar } from '../sources/SourceBar.tsx';
import { FailureText } from '../ui/FailureText.tsx';
import { IconButton } from '../ui/fields.tsx';
import { focusSheet } from '../ui/focus.ts';
import { editAgain } from './edit-again.ts';
import { revealProblem } from './reveal.ts';
import { rowNumber } from './row-name.ts';
import type { Sheet } from './sheet.ts';
import type { SheetState } from './state.ts';

export function isOffline({ code }: Partial<Failure>): boolean {
  return code === 'disconnected' || code === 'host';
}

function Alert({
  failure,
  children,
}: {
  failure: Partial<Failure> & { message: string };
  children: ReactNode;
}): ReactElement {
  return (
    <div className="bar banner bad-news" role="alert">
      {isOffline(failure) ? <Unplug aria-hidden /> : <CircleAlert aria-hidden />}
      <FailureText failure={failure} />
      {children}
    </div>
  );
}

function Note({ children }: { children: ReactNode }): ReactElement {
  return (
    <div className="bar banner">
      <Info aria-hidden />
      <span>{children}</span>
    </div>
  );
}

function Refusal({
  sheet,
  refusal: { faults, general },
}: {
  sheet: Sheet;
  refusal: NonNullable<SheetState['refusal']>;
}): ReactElement {
  const [first] = faults;
  const more =
    faults.length > 1
      ? ` There ${faults.length > 2 ? 'are' : 'is'} ${counted(faults.length - 1, 'more problem')}.`
      : '';
  const cause = first
    ? { message: `${rowNumber(sheet, first.row)}: ${first.message}${more}`, detail: first.detail }
    : general;
  const save = (): void => {
    // Sheets that were refused together go together again, or one transaction would become several.
    const family = familyOf(sheet);
    const wasAll = sheetsOn(sheet.connection).some(
      (other) => other.state.refusal?.general === general && !family.includes(other),
    );
    sheet.set({ refusal: null });
    void runCommand(wasAll ? 'data.saveAll' : 'data.save');
  };
  if (general?.approval !== undefined) {
    return (
      <ConsentBanner sheet={sheet} approval={general.approval} lead="Not saved yet. This sheet" onAllowed={save} />
    );
  }
  const lead = sheet.state.inDoubt && (!first || first.message.startsWith(UNKNOWN_ROW)) ? '' : 'Not saved. ';
  const visit = (): Promise<void> => revealProblem(sheet, 1).then(focusSheet);
  return (
    <Alert failure={{ ...cause, message: lead + (cause?.message ?? '') }}>
      {first && (
        <button type="button" className="button small" title={tooltipOf('problem.next')} onClick={visit}>
          {faults.length > 1 ? 'Next problem' : 'Show'}
        </button>
      )}
      {general && isOffline(general) && !sheet.state.inDoubt && (
        <button type="button" className="button small" onClick={save}>
          Save again
        </button>
      )}
      <IconButton icon={X} label="Dismiss" onClick={() => sheet.set({ refusal: null })} />
    </Alert>
  );
}

function Rejected({ sheet }: { sheet: Sheet }): ReactElement | null {
  const rejected = useStore(sheet.store, (state) => state.rejected);
  const last = rejected.at(-1)?.failure;
  if (!last) return null;
  const earlier = rejected.length > 1 ? ` ${counted(rejected.length - 1, 'earlier edit')} went the same way.` : '';
  return (
    <Alert failure={{ ...last, message: last.message + earlier }}>
      <button
        type="button"
        className="button small"
        title="Puts your input back into the cells, unsaved"
        onClick={() => editAgain(sheet).then(focusSheet)}
      >
        Edit it again
      </button>
      <IconButton icon={X} label="Dismiss" onClick={() => sheet.set({ rejected: [] })} />
    </Alert>
  );
}

const MOST_PARKED_SHOWN = 3;

function parametersText({ state: { bar, parameters, title }, host }: Sheet): string {
  const known = bar.flatMap(({ name, label, type, list, value = null }) =>
    value === null ? [] : `${label} ${textOf({ ...resultColumn(name, type), list }, value, host.locale())}`,
  );
  const stored = parameters.flatMap(([name, value]) => (typeof value === 'string' ? `${name} ${value}` : []));
  return (bar.length > 0 ? known : stored).join(', ') || `all of ${title}`;
}

/** Edits that were made while the sheet showed other rows. */
function Parked({ sheet }: { sheet: Sheet }): ReactElement | null {
  const parked = useSheetList(() => parkedBehind(sheet).filter(({ editCount }) => editCount > 0));
  const rows = useSheets(() => parkedBehind(sheet).reduce((sum, { editCount }) => sum + editCount, 0));
  if (parked.length === 0) return null;
  return (
    <div className="bar banner">
      <Info aria-hidden />
      <span className="clip spacer">Save also writes your changes to {counted(rows, 'row')} out of sight.</span>
      {parked.slice(0, MOST_PARKED_SHOWN).map((other) => (
        <button
          key={other.id}
          type="button"
          className="button small shrinking"
          title={other.state.pane && 'Opens those rows in a tab'}
          onClick={() => bringUp(other)}
        >
          <span className="clip">Show {parametersText(other)}</span>
        </button>
      ))}
    </div>
  );
}

/** What the user has to know about the sheet just now. */
export function Banners({ sheet }: { sheet: Sheet }): ReactElement {
  const { refusal, failure, part, large, doubtful, hasGrid } = useStore(
    sheet.store,
    useShallow((state) => ({
      refusal: state.refusal,
      view: state.refusal && state.view,
      failure: state.failure,
      part: state.loading ? null : state.part,
      large: state.large,
      hasGrid: state.columns.length > 0,
      doubtful: state.inDoubt && !state.refusal,
    })),
  );
  return (
    <>
      {refusal && <Refusal sheet={sheet} refusal={refusal} />}
      <Rejected sheet={sheet} />
      <Parked sheet={sheet} />
      <FeedConsent sheet={sheet} />
      {failure?.approval !== undefined && hasGrid && (
        <ConsentBanner sheet={sheet} approval={failure.approval} lead="Not loaded yet. This sheet" />
      )}
      {failure && failure.approval === undefined && hasGrid && (
        <Alert failure={{ ...failure, message: `Not reloaded. ${failure.message}` }}>
          <button type="button" className="button small" onClick={() => runCommand('data.reload')}>
            Try again
          </button>
        </Alert>
      )}
      {doubtful && <Note>These edits may have been saved before. Check that the new rows are not there already.</Note>}
      {part === 'limit' && (
        <Note>
          Only the first part of these rows fits in a sheet.{' '}
          {large
            ? 'Sorting, filtering and searching run in the database, over all of them.'
            : sheet.state.data.description?.setup?.outside
              ? 'Import them into a table to see them all.'
              : 'Add WHERE or ORDER BY to see the others.'}
        </Note>
      )}
      {part === 'stopped' && !failure && hasGrid && (
        <Note>Loading was stopped, so only some of the rows are here. Press F5 for all of them.</Note>
      )}
      <SourceBar sheet={sheet} />
    </>
  );
}
