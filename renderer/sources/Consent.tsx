/** A file or a host that a configuration or a workbook names is touched only with the user's leave. */
import { ShieldQuestion } from 'lucide-react';
import type { ReactElement } from 'react';
import { cancelled, toFailure } from '../../common/errors.ts';
import { deedOf } from '../../common/sources/outside.ts';
import { markStale, sheetsOn } from '../app/freshness.ts';
import { reload } from '../app/sheets.ts';
import { connectionOf } from '../app/state.ts';
import { api } from '../host/api.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { EmptyState } from '../ui/EmptyState.tsx';
import { focusSheet } from '../ui/focus.ts';
import { report } from '../ui/notices.tsx';

const WORDS = {
  file: { title: 'Read this file?', deed: 'read the file' },
  web: { title: 'Load data from this site?', deed: 'load data from' },
  send: { title: 'Send changes to this site?', deed: 'send your changes to' },
};

function Request({
  connection,
  approval,
  asker,
}: {
  connection: string;
  approval: string;
  asker: string;
}): ReactElement {
  const { deed, place } = deedOf(approval);
  return (
    <>
      <p>
        {asker} wants to {WORDS[deed].deed}
      </p>
      <pre className="value-sample">{place}</pre>
      <p className="muted">
        Allow it only if you trust whoever set this up. You will not be asked about it again on{' '}
        {connectionOf(connection)?.profile.name}.
      </p>
    </>
  );
}

async function allow(connection: string, approval: string): Promise<void> {
  await api('sources.approve', { connection, approval });
  const sheets = sheetsOn(connection);
  for (const sheet of sheets.filter(({ state }) => state.failure?.approval === approval)) void reload(sheet);
  markStale(
    sheets.filter(({ state }) => state.data.description?.setup?.unapproved?.includes(approval)),
    'rows',
  );
}

/** Stands in for the grid. */
export function ConsentState({ sheet, approval }: { sheet: Sheet; approval: string }): ReactElement {
  const { connection, state } = sheet;
  const asker =
    state.source.kind === 'address' ? 'This sheet' : `The configuration of ${connectionOf(connection)?.profile.name}`;
  return (
    <EmptyState icon={ShieldQuestion} title={WORDS[deedOf(approval).deed].title}>
      <div className="consent">
        <Request connection={connection} approval={approval} asker={asker} />
      </div>
      <button type="button" className="button" onClick={() => allow(connection, approval).then(focusSheet, report)}>
        Allow
      </button>
    </EmptyState>
  );
}

interface BannerProps {
  sheet: Sheet;
  approval: string;
  /** What wants it, to start the sentence. */
  lead: string;
  onAllowed?(): void;
}

export function ConsentBanner({ sheet, approval, lead, onAllowed }: BannerProps): ReactElement {
  const { deed, place } = deedOf(approval);
  return (
    <div className="bar banner">
      <ShieldQuestion aria-hidden />
      <span className="spacer">
        {lead} wants to {WORDS[deed].deed} <code className="place">{place}</code>
      </span>
      <button
        type="button"
        className="button small"
        title="For this connection, from now on"
        onClick={() => allow(sheet.connection, approval).then(onAllowed).then(focusSheet, report)}
      >
        Allow
      </button>
    </div>
  );
}

/** Does the work, and asks for each approval that it lacks. Enter cancels: approving takes a deliberate press. */
export async function withConsent<T>(connection: string, asker: string, work: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      const { approval } = toFailure(error);
      if (approval === undefined) throw error;
      const agreed = await showDialog<boolean>((close) => (
        <Dialog
          title={WORDS[deedOf(approval).deed].title}
          size="medium"
          onCancel={close}
          actions={
            <button type="button" className="button" onClick={() => close(true)}>
              Allow
            </button>
          }
        >
          <Request connection={connection} approval={approval} asker={asker} />
        </Dialog>
      ));
      if (!agreed) throw cancelled();
      await allow(connection, approval);
    }
  }
}
