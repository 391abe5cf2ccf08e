import {
  Activity,
  CircleDashed,
  CircleHelp,
  Clock,
  Loader,
  type LucideIcon,
  Pencil,
  Trash2,
  Unplug,
} from 'lucide-react';
import type { ReactElement } from 'react';
import { formatCount } from '../../../common/counts.ts';
import type { FeedDefinition, FeedList, FeedState, FeedStatus } from '../../../common/quotes/feeds.ts';
import { IconButton } from '../../ui/fields.tsx';
import { classes } from '../../ui/words.ts';
import { Simulated } from '../Simulated.tsx';
import { KIND_NAMES, sourceOf } from './feed-list.ts';

interface FeedTableProps {
  list: FeedList;
  edit(feed: FeedDefinition): void;
  remove(feed: FeedDefinition): void;
  setUp(name: string): void;
}

const STATES: Record<FeedState, [LucideIcon, string]> = {
  idle: [CircleDashed, 'Not in use'],
  connecting: [Loader, 'Connecting'],
  live: [Activity, 'Live'],
  lost: [Unplug, 'Not connected'],
  'closed-hours': [Clock, 'Outside its hours'],
};

function FeedRow({ feed, list, edit, remove }: FeedTableProps & { feed: FeedStatus }): ReactElement {
  const { definition, state, reason, subscriptions, messages, malformed } = feed;
  const { name } = definition;
  const [Icon, stateName] = STATES[state];
  return (
    <tr>
      <th scope="row">
        {name} {sourceOf(list, name)?.kind === 'sim' && <Simulated />}
      </th>
      <td>{definition.kind === 'alias' ? `Stands for ${definition.target}` : KIND_NAMES[definition.kind]}</td>
      <td>
        <span className={`feed-state ${state}`}>
          <Icon aria-hidden /> {stateName}
        </span>
        {reason && <small>{reason}</small>}
      </td>
      <td className="count">{formatCount(subscriptions)}</td>
      <td className="count">{formatCount(messages)}</td>
      <td className={classes('count', malformed > 0 && 'bad')}>{formatCount(malformed)}</td>
      <td className="feed-tools">
        {!feed.builtIn && (
          <>
            <IconButton icon={Pencil} label={`Edit ${name}`} onClick={() => edit(feed.definition)} />
            <IconButton icon={Trash2} label={`Remove ${name}`} onClick={() => remove(feed.definition)} />
          </>
        )}
      </td>
    </tr>
  );
}

export function FeedTable(props: FeedTableProps): ReactElement {
  const { list, setUp } = props;
  return (
    <table className="feed-table" aria-label="Feeds">
      <thead>
        <tr>
          <th>Name</th>
          <th>Kind</th>
          <th>State</th>
          <th className="count">Subscriptions</th>
          <th className="count">Messages</th>
          <th className="count">Malformed</th>
          <th>
            <span className="unseen">Actions</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {list.wanted.map((name) => (
          <tr key={`wanted ${name}`}>
            <th scope="row">{name}</th>
            <td />
            <td colSpan={4}>
              <span className="feed-state wanted">
                <CircleHelp aria-hidden /> Not set up
              </span>
              <small>Formulas ask for it, and show #N/A. Add it, or map its name to another feed.</small>
            </td>
            <td className="feed-tools">
              <button type="button" className="button" aria-label={`Set up ${name}`} onClick={() => setUp(name)}>
                Set up…
              </button>
            </td>
          </tr>
        ))}
        {list.feeds.map((feed) => (
          <FeedRow key={`${feed.definition.kind} ${feed.definition.name}`} feed={feed} {...props} />
        ))}
      </tbody>
    </table>
  );
}
