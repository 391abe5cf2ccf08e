import { FileUp, Plus } from 'lucide-react';
import { type ReactElement, useRef, useState } from 'react';
import { type Failure, toFailure } from '../../../common/errors.ts';
import type { FeedDefinition, FeedList } from '../../../common/quotes/feeds.ts';
import { refreshSaved } from '../../connections/connections.ts';
import { api } from '../../host/api.ts';
import { pickFile } from '../../host/files.ts';
import { choose, Dialog, showDialog } from '../../ui/dialogs.tsx';
import { FailureText } from '../../ui/FailureText.tsx';
import { Select } from '../../ui/fields.tsx';
import { editFeed } from './FeedDialog.tsx';
import { FeedTable } from './FeedTable.tsx';
import { changeFeeds, feedOptions, isDatabase, sameFeed, sourceOf, useFeedList, withoutFeed } from './feed-list.ts';

/** The button that asked goes away with its row, so `next` takes the keyboard. */
async function removeFeed({ name }: FeedDefinition, next: HTMLElement | null): Promise<void> {
  const agreed = await choose({
    title: `Remove the feed ${name}?`,
    message: 'Its settings are forgotten, and the formulas that name it stop getting its values.',
    choices: [{ value: 'remove', label: 'Remove feed', tone: 'danger' }],
  });
  if (!agreed) return;
  await changeFeeds((settings) => withoutFeed(settings, name));
  next?.focus();
}

async function importProvider(): Promise<void> {
  const path = await pickFile('provider');
  if (path === null) return;
  await api('feeds.importProvider', { path });
  await refreshSaved();
}

function CurrentFeed({ list, onChange }: { list: FeedList; onChange(name: string | null): void }): ReactElement {
  const { current, feeds } = list;
  const first = feeds.find(({ definition: { kind } }) => kind === 'iqfeed' || kind === 'websocket')?.definition;
  const options = feedOptions(list, ({ name }) => !isDatabase(sourceOf(list, name)));
  const listed = options.find(([name]) => sameFeed(name, current))?.[0];
  if (current !== null && !listed) options.push([current, `${current} (gives no quotes)`]);
  return (
    <Select
      label="Current feed, for formulas that name none"
      value={listed ?? current ?? ''}
      options={[['', first ? `The first real feed (${first.name})` : 'None'], ...options]}
      onChange={(name) => onChange(name || null)}
    />
  );
}

function FeedsPage({ close }: { close(): void }): ReactElement {
  const { list, failure: unlisted, refresh } = useFeedList();
  const [refused, setRefused] = useState<Failure | null>(null);
  const addButton = useRef<HTMLButtonElement>(null);
  const act = (work: () => Promise<unknown>): void => {
    setRefused(null);
    work()
      .then(refresh)
      .catch((error) => setRefused(toFailure(error)));
  };
  const failure = refused ?? unlisted ?? list?.trouble;
  return (
    <Dialog
      title="Feeds"
      size="large"
      cancelLabel="Close"
      footnote={
        failure && (
          <div role="alert">
            <FailureText failure={failure} />
          </div>
        )
      }
      onCancel={close}
    >
      <div className="feed-bar">
        <p className="muted spacer">A feed connects while a formula reads it, and reconnects by itself.</p>
        <button
          ref={addButton}
          type="button"
          className="button primary"
          onClick={() => list && act(() => editFeed(list, null))}
        >
          <Plus aria-hidden /> Add feed…
        </button>
        <button type="button" className="button" onClick={() => act(importProvider)}>
          <FileUp aria-hidden /> Import provider .config…
        </button>
      </div>
      {list && (
        <>
          <FeedTable
            list={list}
            edit={(feed) => act(() => editFeed(list, feed))}
            remove={(feed) => act(() => removeFeed(feed, addButton.current))}
            setUp={(name) => act(() => editFeed(list, null, name))}
          />
          <div className="current-feed">
            <CurrentFeed list={list} onChange={(current) => act(() => changeFeeds((old) => ({ ...old, current })))} />
          </div>
        </>
      )}
    </Dialog>
  );
}

export function showFeeds(): Promise<unknown> {
  return showDialog((close) => <FeedsPage close={() => close()} />);
}
