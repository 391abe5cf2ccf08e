/** A feed while it is being typed. It has every kind's fields, so that trying another kind loses nothing. */
import {
  CLOCK_TIME,
  DEFAULT_HOURS,
  DEFAULT_REFRESH_MS,
  type FeedDefinition,
  feedDefinitionSchema,
  type Hours,
} from '../../../common/quotes/feeds.ts';
import { PLAIN_MAPPING } from '../../../common/quotes/socket-mapping.ts';
import { mappingText, readMapping } from './mapping-text.ts';

export interface Draft extends Hours {
  kind: FeedDefinition['kind'];
  name: string;
  /** Each kind's URL. */
  websocket: string;
  iqfeed: string;
  redis: string;
  mapping: string;
  password: string;
  forgetsPassword: boolean;
  connection: string;
  refreshSeconds: string;
  defaultSchema: string;
  hasHours: boolean;
  target: string;
  seed: string;
  ticksPerSecond: string;
}

export interface Fault {
  field: keyof Draft;
  message: string;
}

const MESSAGES: Partial<Record<keyof Draft, string>> = {
  name: 'The feed needs a name, of up to 100 characters.',
  websocket: 'Write the URL as wss://host/path, or ws://host:port.',
  iqfeed: 'Write the URL as iqfeed://host, or iqfeed://host:port.',
  redis: 'Write the URL as redis://host:port, or rediss:// for TLS.',
  connection: 'Choose a saved connection.',
  refreshSeconds: 'Refresh every 0.01 to 86400 seconds.',
  defaultSchema: 'The schema’s name is too long.',
  target: 'Choose the feed that this name stands for.',
  seed: 'The seed must be a whole number.',
  ticksPerSecond: 'Give from 0 to 1000000 ticks a second.',
};

export function draftOf(feed: FeedDefinition | null, name = ''): Draft {
  const database = feed?.kind === 'database' ? feed : undefined;
  const sim = feed?.kind === 'sim' ? feed : undefined;
  return {
    kind: feed?.kind ?? (name.toUpperCase() === 'IQ' ? 'iqfeed' : name ? 'alias' : 'websocket'),
    name: feed?.name ?? name,
    websocket: feed?.kind === 'websocket' ? feed.url : '',
    iqfeed: feed?.kind === 'iqfeed' ? feed.url : 'iqfeed://localhost',
    redis: feed?.kind === 'redis' ? feed.url : '',
    mapping: mappingText(feed?.kind === 'websocket' ? feed.mapping : PLAIN_MAPPING),
    password: '',
    forgetsPassword: false,
    connection: database?.connection ?? '',
    refreshSeconds: String((database?.refreshMs ?? DEFAULT_REFRESH_MS) / 1000),
    defaultSchema: database?.defaultSchema ?? '',
    hasHours: database?.hours !== undefined,
    ...(database?.hours ?? DEFAULT_HOURS),
    target: feed?.kind === 'alias' ? feed.target : '',
    seed: String(sim?.seed ?? ''),
    ticksPerSecond: String(sim?.ticksPerSecond ?? ''),
  };
}

/** Undefined keeps the stored password. */
export function passwordOf({ kind, password, forgetsPassword }: Draft): string | undefined {
  return kind === 'redis' && (password !== '' || forgetsPassword) ? password : undefined;
}

function numberOf(text: string): number | undefined {
  return text.trim() === '' ? undefined : Number(text.replace(',', '.'));
}

function ownSettings(draft: Draft): object {
  const { kind, dataStart, dataEnd, loadEnd, saturday, sunday } = draft;
  if (kind === 'alias') return { target: draft.target };
  if (kind === 'sim') return { seed: numberOf(draft.seed), ticksPerSecond: numberOf(draft.ticksPerSecond) };
  if (kind !== 'database') return { url: draft[kind] };
  return {
    connection: draft.connection,
    refreshMs: Math.round(1000 * (numberOf(draft.refreshSeconds) ?? DEFAULT_REFRESH_MS / 1000)),
    defaultSchema: draft.defaultSchema.trim() || undefined,
    hours: draft.hasHours ? { dataStart, dataEnd, loadEnd, saturday, sunday } : undefined,
  };
}

/** `before` keeps the settings that the form does not show. */
export function definitionOf(draft: Draft, before: FeedDefinition | null): FeedDefinition | Fault {
  const { kind, name } = draft;
  if (/[|=]/.test(name)) return { field: 'name', message: 'Formulas cannot name a feed that has | or = in its name.' };
  const mapping = kind === 'websocket' ? readMapping(draft.mapping) : undefined;
  if (typeof mapping === 'string') return { field: 'mapping', message: mapping };
  const times = kind === 'database' && draft.hasHours ? (['dataStart', 'dataEnd', 'loadEnd'] as const) : [];
  const badTime = times.find((field) => !CLOCK_TIME.test(draft[field].trim()));
  if (badTime) return { field: badTime, message: 'Write a time as 09:20, or with its offset as 09:20:00 -05:00.' };
  const { data, error } = feedDefinitionSchema.safeParse({ ...before, kind, name, mapping, ...ownSettings(draft) });
  if (data) return data;
  const key = String(error.issues[0]?.path[0]);
  const field = (key === 'url' ? kind : key === 'refreshMs' ? 'refreshSeconds' : key) as keyof Draft;
  return { field, message: MESSAGES[field] ?? `Check the feed’s ${key}.` };
}
