import { z } from 'zod';
import type { Parameter } from './catalog.ts';
import { areRowChanges, type Preview, type RowChange, type SaveResult } from './changes.ts';
import type { Chunk } from './chunk.ts';
import { type EngineInfo, type Profile, profileSchema, type Secrets, secretsSchema } from './connection.ts';
import type { Description } from './description.ts';
import type { Failure } from './errors.ts';
import { EXPORT_INPUTS, exportSheetSchema } from './export.ts';
import { IMPORT_INPUTS, type ImportOutputs } from './import/api.ts';
import { type ListItem, listLookupSchema, listQuestionSchema } from './lists.ts';
import { criteriaSchema, handlerRequestSchema, objectNameSchema, querySchema, valueSchema } from './query.ts';
import { type FeedDefinition, type FeedList, feedDefinitionSchema, feedSettingsSchema } from './quotes/feeds.ts';
import type { QuoteBatch } from './quotes/quote.ts';
import { quoteRequestSchema } from './quotes/request-schema.ts';
import { type Settings, settingsSchema } from './settings.ts';
import type { ConfiguredCatalog, LogEntry, PreparedHandler, Referrer } from './setup.ts';
import { SOURCE_INPUTS, type SourceOutputs } from './sources/api.ts';
import type { SqlSyntax } from './sql/scanner.ts';
import { WEB_INPUTS, type WebOutputs } from './web/api.ts';
import { journalRecordSchema, layoutSchema, type OpenWorkbook, type Workbook, workbookSchema } from './workbook.ts';

const nothing = z.object({});
const connection = z.string();
/** Chosen by the caller, so that work can be cancelled before its first answer. */
const task = z.string();

const changeSetSchema = z.object({
  object: objectNameSchema,
  changes: z.custom<RowChange[]>(areRowChanges, 'expected a list of inserts, updates and deletes'),
  anyTwin: z.boolean().optional(),
  via: querySchema.optional(),
  phase: z.enum(['edit', 'save']).optional(),
});

/** Every call that a window can make, with the shape that its input must have. */
export const INPUTS = {
  ...SOURCE_INPUTS,
  ...WEB_INPUTS,
  ...IMPORT_INPUTS,
  ...EXPORT_INPUTS,
  'window.start': nothing,
  'launch.next': nothing,
  'settings.save': settingsSchema,
  'files.pick': z.object({
    kind: z.enum(['database', 'key', 'provider', 'source', 'workbook', 'new-workbook', 'csv', 'xlsx', 'json', 'pdf']),
    name: z.string().optional(),
  }),
  'connections.list': nothing,
  'connections.parse': z.object({ text: z.string() }),
  'connections.sample': nothing,
  'connections.test': z.object({ profile: profileSchema, secrets: secretsSchema }),
  'connections.save': z.object({ profile: profileSchema, secrets: secretsSchema, remember: z.boolean() }),
  'connections.remove': z.object({ connection }),
  'connections.close': z.object({ connection }),
  'connections.trustHost': z.object({ profile: profileSchema, fingerprint: z.string() }),
  'catalog.read': z.object({ connection, language: z.string().optional(), fresh: z.boolean().optional() }),
  'catalog.referrers': z.object({ connection, object: objectNameSchema, language: z.string().optional() }),
  'catalog.describe': z.object({ connection, object: objectNameSchema }),
  'query.describe': z.object({ connection, query: querySchema, freshLists: z.boolean() }),
  'query.parameters': z.object({ connection, query: querySchema }),
  'lists.find': z.object({ task, connection, lookup: listLookupSchema, question: listQuestionSchema }),
  'layout.save': z.object({ connection, query: querySchema, layout: layoutSchema }),
  'handlers.prepare': z.object({ task, connection, request: handlerRequestSchema }),
  'handlers.approve': z.object({ connection, text: z.string() }),
  'handlers.launch': z.object({ task, connection, request: handlerRequestSchema }),
  'handlers.saveAs': z.object({ task, connection, query: querySchema, target: z.string(), path: z.string() }),
  'report.write': z.object({ path: z.string(), kind: z.enum(['xlsx', 'pdf']), sheets: z.array(exportSheetSchema) }),
  'files.exists': z.object({ path: z.string() }),
  'framework.contents': z.object({ connection }),
  'framework.install': z.object({ connection }),
  'framework.remove': z.object({ connection }),
  'log.read': z.object({ connection }),
  'rows.open': querySchema.extend({
    task,
    connection,
    quick: z.boolean().optional(),
    criteria: criteriaSchema.nullable(),
    mayWrite: z.boolean(),
  }),
  'rows.next': z.object({ task }),
  'rows.asSql': z.object({
    connection,
    object: objectNameSchema.nullable(),
    columns: z.array(z.string()),
    rows: z.array(z.array(valueSchema)),
  }),
  'save.preview': z.object({ task, connection, sets: z.array(changeSetSchema) }),
  /** With `waits`, a server that is lost after COMMIT is waited for, until the task is cancelled or time runs out. */
  'save.run': z.object({ task, connection, sets: z.array(changeSetSchema), waits: z.boolean().optional() }),
  'quotes.watch': z.object({
    add: z.array(z.object({ id: z.number().int(), connection, request: quoteRequestSchema })),
    remove: z.array(z.number()),
  }),
  'quotes.take': nothing,
  'feeds.list': nothing,
  /** `secrets` holds Redis passwords by feed name. One that is left out is kept, and an empty one is forgotten. */
  'feeds.save': feedSettingsSchema.extend({ secrets: z.record(z.string(), z.string()).optional() }),
  'feeds.test': z.object({ definition: feedDefinitionSchema, password: z.string().optional() }),
  'feeds.approve': z.object({ connection, feed: z.string().nullable() }),
  'feeds.importProvider': z.object({ path: z.string() }),
  'task.progress': z.object({ task }),
  'task.isWaiting': z.object({ task }),
  'task.cancel': z.object({ task }),
  'workbook.read': z.object({ path: z.string() }),
  'workbook.write': z.object({ path: z.string(), workbook: workbookSchema, overwrite: z.boolean() }),
  'journal.append': z.object({ lease: z.string(), records: z.array(journalRecordSchema) }),
};

export type Launch = { connection: Profile; object: string | null; beside?: string[] } | { workbook: string };

export interface WindowStart {
  /** Lets this window write the journal, until another starts. */
  lease: string;
  version: string;
  engines: EngineInfo[];
  settings: Settings;
  /** The system's regional format, where the host knows it better than the page does. */
  systemLocale: string | null;
  user: { name: string; domain: string };
  canPickFiles: boolean;
  canRememberSecrets: boolean;
  /** What was open when the last window closed or died. */
  recovered: OpenWorkbook | null;
  /** What the command line named, or the sample at the first start. */
  launch: Launch | null;
  notices: Failure[];
}

export type RowsStep = { chunk: Chunk } | { chunk: null; partial: boolean; changed: number };

export interface Outputs extends SourceOutputs, WebOutputs, ImportOutputs {
  'window.start': WindowStart;
  'launch.next': Launch | null;
  'settings.save': undefined;
  'files.pick': string | null;
  /** The most recently used first. */
  'connections.list': Profile[];
  'connections.parse': { profile: Profile; secrets: Secrets };
  'connections.sample': { connection: Profile; object: string };
  'connections.test': { server: string };
  'connections.save': undefined;
  'connections.remove': undefined;
  'connections.close': undefined;
  'connections.trustHost': undefined;
  'catalog.read': ConfiguredCatalog & { syntax: SqlSyntax };
  'catalog.referrers': Referrer[];
  /** As the database has it, without the configuration. */
  'catalog.describe': Description;
  'query.describe': Description;
  /** Known without running the query, and so even when that fails. */
  'query.parameters': Parameter[];
  'lists.find': ListItem[];
  'layout.save': undefined;
  'handlers.prepare': PreparedHandler;
  'handlers.approve': undefined;
  'handlers.launch': { status: number; output: string };
  /** The number of rows written. */
  'handlers.saveAs': number;
  'report.write': undefined;
  'export.open': undefined;
  'export.write': undefined;
  'export.close': undefined;
  /** With the whole path that a typed one stands for. */
  'files.exists': { path: string; exists: boolean };
  'framework.contents': { name: string; rows: number }[];
  'framework.install': { created: string[] };
  'framework.remove': { removed: string[] };
  'log.read': LogEntry[];
  'rows.open': Description;
  'rows.next': RowsStep;
  /** INSERT statements. */
  'rows.asSql': string;
  'save.preview': Preview;
  'save.run': SaveResult;
  'quotes.watch': undefined;
  /** Waits for a change. It comes back empty after 20 seconds, or when a newer call takes its place. */
  'quotes.take': QuoteBatch;
  'feeds.list': FeedList;
  'feeds.save': undefined;
  /** Fails with the reason if the feed cannot be reached. */
  'feeds.test': undefined;
  'feeds.approve': undefined;
  /** The feed that the file became. It is saved, and so is its connection. */
  'feeds.importProvider': FeedDefinition;
  'task.progress': number | null;
  'task.isWaiting': boolean;
  'task.cancel': undefined;
  'workbook.read': { path: string; workbook: Workbook };
  /** `exists` asks for consent to overwrite. */
  'workbook.write': { path: string; status: 'written' | 'exists' };
  'journal.append': undefined;
}

export type CallName = keyof typeof INPUTS;
export type InputOf<Name extends CallName> = z.infer<(typeof INPUTS)[Name]>;

/** The engine as its callers see it, whatever the transport. It rejects with `DbeditError`. */
export type Api = <Name extends CallName>(name: Name, input: InputOf<Name>) => Promise<Outputs[Name]>;

/** An answer as it crosses a transport, which would strip an error of all but its message. */
export type Reply = { result: unknown } | { failure: Failure };
