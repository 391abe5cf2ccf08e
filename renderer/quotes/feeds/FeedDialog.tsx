import { CircleCheck } from 'lucide-react';
import { type ReactElement, useRef, useState } from 'react';
import { type Failure, toFailure } from '../../../common/errors.ts';
import type { FeedDefinition, FeedList } from '../../../common/quotes/feeds.ts';
import { api } from '../../host/api.ts';
import { Dialog, showDialog } from '../../ui/dialogs.tsx';
import { FailureText } from '../../ui/FailureText.tsx';
import { Field, Select } from '../../ui/fields.tsx';
import { focusSoon } from '../../ui/focus.ts';
import { type Draft, definitionOf, draftOf, passwordOf } from './draft.ts';
import { bound, type FieldsProps, KIND_FIELDS } from './FeedFields.tsx';
import { changeFeeds, KIND_NAMES, withFeed } from './feed-list.ts';

const KINDS = (Object.keys(KIND_FIELDS) as Draft['kind'][]).map((kind) => [kind, KIND_NAMES[kind]] as const);

type Outcome = 'testing' | 'reached' | (Pick<Failure, 'message' | 'detail'> & { field?: keyof Draft }) | null;

interface FeedDialogProps {
  list: FeedList;
  feed: FeedDefinition | null;
  /** The name that formulas ask for. */
  wanted?: string;
  close(): void;
}

function OutcomeText({ outcome }: { outcome: NonNullable<Outcome> }): ReactElement {
  if (typeof outcome === 'object') {
    return (
      <div role="alert">
        <FailureText failure={outcome} />
      </div>
    );
  }
  return (
    <p className={outcome === 'reached' ? 'good' : 'muted'} aria-live="polite">
      {outcome === 'reached' && <CircleCheck aria-hidden />}
      {outcome === 'reached' ? 'The feed answered.' : 'Connecting…'}
    </p>
  );
}

function FeedDialog({ list, feed, wanted, close }: FeedDialogProps): ReactElement {
  const [draft, setDraft] = useState(() => draftOf(feed, wanted));
  const [outcome, setOutcome] = useState<Outcome>(null);
  const isSaving = useRef(false);
  // A slow test must not report on settings that have changed since.
  const turn = useRef(0);
  const saved = feed?.name ?? null;
  const password = passwordOf(draft);

  const attempt = async (work: (definition: FeedDefinition) => Promise<Outcome>): Promise<void> => {
    const own = ++turn.current;
    const read = definitionOf(draft, feed);
    const result = 'message' in read ? read : await work(read).catch(toFailure);
    if (own !== turn.current) return;
    setOutcome(result);
    if ('message' in read) focusSoon('.dialog [aria-invalid=true]');
  };
  const test = (): Promise<void> =>
    attempt(async (definition) => {
      setOutcome('testing');
      await api('feeds.test', { definition, password });
      return 'reached';
    });
  const save = async (): Promise<void> => {
    if (isSaving.current) return;
    isSaving.current = true;
    await attempt(async (definition) => {
      const secrets = password === undefined ? undefined : { [definition.name]: password };
      await changeFeeds((settings) => withFeed(settings, definition, saved), secrets);
      close();
      return null;
    });
    isSaving.current = false;
  };
  const change = (part: Partial<Draft>): void => {
    turn.current++;
    setDraft({ ...draft, ...part });
    setOutcome(null);
  };

  const invalid = typeof outcome === 'object' ? outcome?.field : undefined;
  const fields: FieldsProps = { draft, list, saved, invalid, change };
  const KindFields = KIND_FIELDS[draft.kind];
  return (
    <Dialog
      title={feed ? `Edit ${feed.name}` : wanted ? `Set up ${wanted}` : 'Add a feed'}
      size="medium"
      footnote={outcome && <OutcomeText outcome={outcome} />}
      actions={
        <>
          <button type="button" className="button" onClick={test}>
            Test
          </button>
          <button type="submit" className="button primary">
            Save
          </button>
        </>
      }
      onCancel={close}
      onSubmit={save}
    >
      <div className="feed-form">
        <div className="field-row">
          <Field label="Name in formulas" {...bound(fields, 'name')} />
          <Select
            label="Kind"
            value={draft.kind}
            options={KINDS}
            onChange={(kind) => change({ kind, name: draft.name || (kind === 'iqfeed' ? 'IQ' : '') })}
          />
        </div>
        <KindFields {...fields} />
      </div>
    </Dialog>
  );
}

export function editFeed(list: FeedList, feed: FeedDefinition | null, wanted?: string): Promise<unknown> {
  return showDialog((close) => <FeedDialog {...{ list, feed, wanted }} close={() => close()} />);
}
