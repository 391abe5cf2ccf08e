import { type Parameter, resultColumn } from '../../common/catalog.ts';
import type { ChangeSet } from '../../common/changes.ts';
import type { Profile } from '../../common/connection.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError } from '../../common/errors.ts';
import { fieldNamed, named } from '../../common/names.ts';
import type { Query } from '../../common/query.ts';
import type { Setup } from '../../common/setup.ts';
import { titleOf } from '../../common/sources/outside.ts';
import { valueText } from '../../common/values/value.ts';
import { Rules } from '../config/rules.ts';
import { readOnlyDescription } from '../db/describe.ts';
import { previewByCommands, type RestWork, saveByCommands } from '../save/by-commands.ts';
import { refuseCompany } from '../save/route.ts';
import type { Service } from '../services/service.ts';
import { type Fetched, fetchSource, outsideRows } from './fetch.ts';
import type { Outside } from './outside.ts';
import { type AddressSource, addressSaving, commandColumns, webSaving, withCommands } from './saving.ts';
import { sendable } from './sendable.ts';
import { addressBody, fillBody } from './template.ts';
import type { Requester } from './trust.ts';
import { rowReader, streamRows, TEXT, unlimitedType } from './values.ts';

function addressOf(query: Query | undefined): AddressSource {
  if (query?.source.kind === 'address') return query.source;
  throw new DbeditError('not-found', 'Only files and URLs open here. Connect to a database for its tables.');
}

function parametersOf(query: Query): Parameter[] {
  return addressBody(addressOf(query).address).inputs.map(({ name, fallback }) => {
    const given = fieldNamed(query.parameters ?? [], name);
    return { name, label: name, type: TEXT, value: given === undefined ? fallback : given };
  });
}

async function open(
  requester: Requester,
  query: Query,
  signal?: AbortSignal,
): Promise<{ description: Description; fetched: Fetched }> {
  const source = addressOf(query);
  const body = addressBody(source.address);
  const parameters = parametersOf(query);
  const { address } = fillBody(body, (name) => valueText(named(parameters, name)?.value ?? null) ?? '');
  const wanted = { type: body.type, address, read: source.read ?? {}, context: query.context };
  const { web, reason = '' } = addressSaving(source);
  const loaded = await fetchSource(requester, wanted, signal);
  const fetched = web ? await sendable(requester, loaded, signal) : loaded;
  const found = fetched.table.reading.columns;
  const columns =
    web && found.length === 0
      ? commandColumns(web).flatMap((own) => (named(parameters, own) ? [] : resultColumn(own, TEXT)))
      : found.map((column) => resultColumn(column.name, unlimitedType(column, web !== undefined)));
  const name = titleOf(source.address);
  const plain = {
    ...readOnlyDescription(name, body.type, reason),
    target: { schema: null, name },
    columns,
    parameters,
  };
  const warnings: string[] = [];
  const description = web ? withCommands(plain, web, new Rules([]), warnings) : plain;
  const setup: Setup = {
    saving:
      web && description.readOnlyReason === null
        ? webSaving(web)
        : { mode: 'none', table: null, alone: false, writes: [] },
    anchor: null,
    handlers: [],
    format: { layout: null, rules: [], views: [], warnings: [] },
    arranges: false,
    outside: outsideRows(fetched),
    facts: [],
    warnings,
  };
  return { description: { ...description, setup }, fetched };
}

async function workOf(requester: Requester, sets: ChangeSet[], signal?: AbortSignal): Promise<RestWork> {
  const [set] = sets;
  const { web, reason = '' } = addressSaving(addressOf(set?.via));
  if (!set?.via || !web) throw new DbeditError('denied', reason);
  refuseCompany(sets, set);
  return { requester, commands: web, set, ...(await open(requester, set.via, signal)) };
}

/** The connection of sheets that show a file or a URL, and belong to no database. */
export function filesService(profile: Profile, outside: Outside): Service {
  const requester = { profile, outside };
  return {
    profile,
    server: profile.name,
    catalog: async () => ({ defaultSchema: null, schemas: [], otherDatabases: [], objects: [] }),
    describe: async (query, signal) => (await open(requester, query, signal)).description,
    parameters: async (query) => parametersOf(query),
    async load(request, sink, signal) {
      const { description, fetched } = await open(requester, request, signal);
      sink.describe(description);
      await streamRows(fetched.table, rowReader(fetched.table, description.columns), sink.chunk, signal);
    },
    preview: async (sets, signal) => previewByCommands(await workOf(requester, sets, signal), signal),
    async save(sets, options = {}) {
      try {
        return await saveByCommands(await workOf(requester, sets, options.signal), options);
      } catch (error) {
        if (!(error instanceof DbeditError)) throw error;
        return { status: 'refused', problems: [error.failure], written: [] };
      }
    },
    close: async () => {},
  };
}
