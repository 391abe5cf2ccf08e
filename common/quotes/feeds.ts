import { z } from 'zod';
import type { Failure } from '../errors.ts';
import { socketMappingSchema } from './socket-mapping.ts';

export const SIM = 'SIM';
export const MOST_SUBSCRIPTIONS = 100_000;

/** `09:20:00 -05:00`. With no offset, it is this computer's time. */
export const CLOCK_TIME =
  /^([01]?\d|2[0-3]|24(?=[:0]{3,6}(?:[ +Z-]|$))):([0-5]\d)(?::([0-5]\d))? *(Z|[+-](?:0?\d|1[0-4]):[0-5]\d)?$/;

const name = z.string().trim().min(1, 'a feed needs a name').max(100);
const clockTime = z.string().trim().regex(CLOCK_TIME, 'write a time as 09:20:00 -05:00');
const weekend = z.enum(['always', 'once', 'never']);
const url = (scheme: RegExp, example: string) => z.string().trim().max(2000).regex(scheme, `write it as ${example}`);

const hoursSchema = z.object({
  dataStart: clockTime,
  dataEnd: clockTime,
  loadEnd: clockTime,
  saturday: weekend,
  sunday: weekend,
});
export type Hours = z.infer<typeof hoursSchema>;

/** What a provider's file means by the settings that it leaves out. */
export const DEFAULT_HOURS: Hours = {
  dataStart: '09:20:00 -05:00',
  dataEnd: '16:30:00 -05:00',
  loadEnd: '24:00:00 -05:00',
  saturday: 'once',
  sunday: 'once',
};
export const DEFAULT_REFRESH_MS = 5000;

export const pollingSchema = z.object({
  refreshMs: z.number().int().min(10).max(86_400_000).optional(),
  /** The pause between two queries. */
  requestDelayMs: z.number().int().min(0).max(600_000).optional(),
  defaultSchema: z.string().max(500).optional(),
  /** Without them it is polled at all hours. */
  hours: hoursSchema.optional(),
});
export type Polling = z.infer<typeof pollingSchema>;

export const simSchema = z.object({
  seed: z.number().int().optional(),
  /** Over all symbols together. */
  ticksPerSecond: z.number().min(0).max(1_000_000).optional(),
  /** Counted from the first subscription. */
  stopAfterSeconds: z.number().min(0).optional(),
});
export type SimSettings = z.infer<typeof simSchema>;

export const feedDefinitionSchema = z.discriminatedUnion('kind', [
  simSchema.extend({ kind: z.literal('sim'), name }),
  z.object({ kind: z.literal('iqfeed'), name, url: url(/^iqfeed:\/\//i, 'iqfeed://host:port') }),
  z.object({
    kind: z.literal('websocket'),
    name,
    url: url(/^wss?:\/\/./i, 'wss://host/path'),
    mapping: socketMappingSchema,
  }),
  z.object({ kind: z.literal('redis'), name, url: url(/^rediss?:\/\/./i, 'redis://host:port') }),
  /** `connection` is a saved connection's id. */
  pollingSchema.extend({ kind: z.literal('database'), name, connection: z.string().min(1) }),
  z.object({ kind: z.literal('alias'), name, target: name }),
]);
export type FeedDefinition = z.infer<typeof feedDefinitionSchema>;

/** Feeds that exist without being defined: a file in `DataProviders`, and a name that PUT has published to. */
export type FoundFeed = { kind: 'provider'; name: string; path: string } | { kind: 'local'; name: string };

export const feedSettingsSchema = z.object({
  /** The feed of requests that name none. Null for the first real quote feed. */
  current: name.nullable(),
  feeds: z.array(feedDefinitionSchema).max(500),
});
export type FeedSettings = z.infer<typeof feedSettingsSchema>;

/** `lost` is also a feed that has never been reached, or cannot be used. */
export type FeedState = 'idle' | 'connecting' | 'live' | 'lost' | 'closed-hours';

export interface FeedActivity {
  state: FeedState;
  reason: string | null;
  subscriptions: number;
  messages: number;
  malformed: number;
}

/** A built-in one is not among the settings, and is left out when they are saved. */
export type FeedStatus = FeedActivity &
  ({ builtIn: false; definition: FeedDefinition } | { builtIn: true; definition: FeedDefinition | FoundFeed });

export interface FeedList {
  current: string | null;
  feeds: FeedStatus[];
  /** Names that formulas ask for and that are not set up. */
  wanted: string[];
  /** Why the settings' file cannot be read or written. */
  trouble: Failure | null;
}
