import { DbeditError } from '../common/errors.ts';
import { sameName } from '../common/names.ts';
import type { Query } from '../common/query.ts';
import type { Database } from '../main/db/database.ts';
import { findObject } from '../main/query/find-object.ts';
import { inputsOf } from '../main/resolve/callable.ts';
import { Lookup } from '../main/resolve/lookup.ts';
import { type ConfiguredQuery, type Opened, openQuery, type Purpose } from '../main/resolve/open.ts';
import { OPERATIONS } from '../main/resolve/writers.ts';
import type { Service } from '../main/services/service.ts';
import type { ConnectOptions } from './connect.ts';
import { EXIT, Exit } from './exit.ts';
import { interruptible } from './interrupt.ts';

export interface ObjectOptions extends ConnectOptions {
  param: [name: string, value: string][];
  lang?: string;
}

/** A parameter that nothing takes is refused: ignoring it would give more rows than were asked for. */
export function refuseUnknown(
  { subject, bar, writers, handlers }: Opened,
  given: ObjectOptions['param'],
  more: string[] = [],
): void {
  const callers = [
    ...[...OPERATIONS, 'merge' as const].map((op) => writers[op]),
    ...handlers.map(({ writer }) => writer),
  ];
  const callables = callers.flatMap((writer) => (writer?.kind === 'call' ? [writer.callable] : []));
  const inputs = [...(subject.body.kind === 'relation' ? [] : [subject.body]), ...callables].flatMap(inputsOf);
  const known = [...more, ...[...bar.parameters, ...inputs].map(({ name }) => name)];
  refuseOthers(subject.object.name, known, given);
}

function refuseOthers(object: string, known: string[], given: ObjectOptions['param']): void {
  const unknown = given.find(([name]) => !known.some((other) => sameName(other, name)));
  if (unknown) throw new Exit(EXIT.usage, `${object} has no parameter “${unknown[0]}”.`);
}

/** The query for the object of a service that a command names: the exact name, or else the only one like it. */
export async function serviceQuery(service: Service, text: string, options: ObjectOptions): Promise<Query> {
  const { objects } = await service.catalog();
  const alike = objects.filter(({ name }) => sameName(name, text));
  const found = alike.length === 1 ? alike[0] : alike.find(({ name }) => name === text);
  if (!found) throw new DbeditError('not-found', `“${text}” does not exist. “dbedit list” shows what there is.`);
  const source = { kind: 'object' as const, schema: found.schema, name: found.name };
  const known = (await service.parameters({ source })).map(({ name }) => name);
  refuseOthers(found.name, known, options.param);
  return { source, parameters: options.param, context: { language: options.lang } };
}

/** Opens the object that a command names, for work that holds a session. */
export function withObject<T>(
  database: Database,
  name: string,
  options: ObjectOptions,
  purpose: Purpose,
  work: (opened: Opened) => Promise<T>,
): Promise<T> {
  return interruptible((signal) =>
    database.use(async (session) => {
      const lookup = await Lookup.of(database, session);
      const source = { kind: 'object' as const, ...(await findObject(lookup, name)) };
      const query: ConfiguredQuery = { source, parameters: options.param, context: { language: options.lang } };
      return work(await openQuery(lookup, query, purpose));
    }, signal),
  );
}

/** The query with its parameters as they were settled, such as keys in place of labels. */
export function settledQuery({ query, bar }: Opened): ConfiguredQuery {
  const settled = bar.parameters.flatMap(({ name, value }) =>
    value === undefined ? [] : [[name, value] as [string, typeof value]],
  );
  return { ...query, parameters: [...settled, ...(query.parameters ?? [])] };
}
