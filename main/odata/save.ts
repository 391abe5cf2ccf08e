import type { ChangeSet, Preview, SaveResult, WrittenSet } from '../../common/changes.ts';
import { counted } from '../../common/counts.ts';
import { cancelled, DbeditError, hasCode, toFailure } from '../../common/errors.ts';
import type { Value } from '../../common/values/value.ts';
import { type Json, parseJson } from '../json.ts';
import type { SaveOptions } from '../save/options.ts';
import { keyAfter, type Row } from '../save/rows.ts';
import type { WebResponse } from '../web/exchange.ts';
import { type Answer, answersIn, batchOf } from './batch.ts';
import { bodyText, type Client, isSuccess } from './client.ts';
import { fetchEntity, inParallel } from './entities.ts';
import { type Changes, changesOf, planOf, type Step } from './plan.ts';
import { problemsOf } from './refusal.ts';
import type { Resource } from './resources.ts';
import { valueIn } from './values.ts';

/** How often a change set is sent while others keep changing other cells of its rows. */
const MOST_TRIES = 3;

/** The requests that `saveEntities` would send. `resources` has each set's. */
export async function previewEntities(
  client: Client,
  sets: ChangeSet[],
  resources: Resource[],
  signal?: AbortSignal,
): Promise<Preview> {
  const changes = changesOf(sets, resources);
  const faulty = new Set(changes.problems.map(({ at }) => at));
  const rows = changes.rows.filter(({ at, merged }) => ![at, ...merged].some((one) => faulty.has(one)));
  const { steps, conflicts, problems } = await planOf(client, { ...changes, rows }, { signal });
  const requests = steps.map(({ method, path, headers, body }) => {
    const conditions = headers.filter(([name]) => name === 'If-Match').map((header) => header.join(': '));
    return `${[`${method} ${path}`, ...conditions, ...(body ? [body] : [])].join('\n')}\n`;
  });
  const sql = requests.length > 0 ? [`POST ${client.url('$batch')}, as one change set:\n`, ...requests].join('\n') : '';
  return { sql, conflicts, problems: [...changes.problems, ...problems] };
}

type Outcome = { written: Answer[] } | { refused: Answer } | { unknown: string };

function outcomeOf(client: Client, response: WebResponse, count: number): Outcome {
  const { status, headers } = response;
  if ([404, 405, 501].includes(status))
    throw new DbeditError('denied', 'The service takes no $batch, which saving needs.', {
      detail: client.web.refusal(response).message,
    });
  if (status === 413)
    throw new DbeditError(
      'invalid',
      `The service does not take so much in one save (${counted(count, 'row')}). Save fewer changes at a time.`,
    );
  if ([301, 307, 308].includes(status))
    throw new DbeditError('invalid', 'The service has moved. Edit the connection, and give its new URL.');
  if (status >= 400 && status < 500) throw client.web.refusal(response);
  const answers = status === 200 ? answersIn(headers['content-type'] ?? '', bodyText(response)) : null;
  if (!answers) return { unknown: `The service answered ${status}, and did not say what became of the save.` };
  if (answers.length === count && answers.every((answer) => isSuccess(answer) && answer.status !== 202))
    return { written: answers };
  // 424 only says that another request failed.
  const refused = answers.find((answer) => answer.status !== 424) ?? answers[0];
  if (refused && answers.every((answer) => answer.status >= 400)) return { refused };
  return { unknown: 'The service confirmed only a part of the save, and may have kept that part.' };
}

/** Throws only where nothing can have been written. */
async function send(client: Client, steps: Step[], signal?: AbortSignal): Promise<Outcome> {
  if (signal?.aborted) throw cancelled();
  if (steps.length === 0) return { written: [] };
  const { type, body } = batchOf(steps);
  const headers = Object.entries({ 'OData-Version': '4.0', Accept: 'multipart/mixed', 'Content-Type': type });
  let response: WebResponse;
  try {
    response = await client.send('POST', client.url('$batch'), headers, signal, body);
  } catch (error) {
    if (hasCode(error, 'host', 'sign-in', 'password')) throw error;
    return { unknown: `${toFailure(error).message} The service has either all of the save or none.` };
  }
  return outcomeOf(client, response, steps.length);
}

function rowIn(json: Json | undefined, { properties }: Resource): Value[] | null {
  const values = [...properties.values()].map((property) => valueIn(json ?? {}, property));
  return values.includes(undefined) ? null : (values as Value[]);
}

/** Null makes the sheet load again. Nothing here may fail, as the changes are stored. */
async function readBack(
  client: Client,
  resource: Resource,
  row: Row,
  answer?: Answer,
  signal?: AbortSignal,
): Promise<Value[] | null> {
  if (row.op === 'delete') return null;
  try {
    const json = parseJson(answer?.body ?? '') ?? {};
    const returned = rowIn(json, resource);
    if (returned) return returned;
    const given = resource.key.map(([, property]) => valueIn(json, property) ?? null);
    const key = given.includes(null) ? keyAfter(row, new Map()) : given;
    const entity = key && (await fetchEntity(client, resource, key, signal));
    return entity && [...resource.properties.values()].map((property) => valueIn(entity.json, property) ?? null);
  } catch {
    return null;
  }
}

function answersByRow(steps: Step[], answers: Answer[]): Map<Row | undefined, Answer> {
  // Answers may come in any order, so only a lone one can do without its Content-ID.
  return new Map(answers.map((answer) => [steps[answer.index ?? (steps.length === 1 ? 0 : -1)]?.row, answer]));
}

async function writtenRows(
  client: Client,
  changes: Changes,
  sets: WrittenSet[],
  answers: Map<Row | undefined, Answer>,
  signal?: AbortSignal,
): Promise<void> {
  await inParallel(changes.rows, async (row) => {
    const values = await readBack(client, changes.resourceOf(row), row, answers.get(row), signal);
    for (const { set, change } of [row.at, ...row.merged]) (sets[set] as WrittenSet).rows[change] = values;
  });
}

/** Writes all the changes in one change set. It is sent again only after the service has refused it over an ETag. */
export async function saveEntities(
  client: Client,
  sets: ChangeSet[],
  resources: Resource[],
  options: SaveOptions,
): Promise<SaveResult> {
  const changes = changesOf(sets, resources);
  if (changes.problems.length > 0) return { status: 'refused', problems: changes.problems, written: [] };
  const refusal = (answer: Answer, steps: Step[]): SaveResult => ({
    status: 'refused',
    problems: problemsOf(answer, steps, (text) => client.web.hideSecrets(text)),
    written: [],
  });
  let last: { refused: Answer; steps: Step[] } | undefined;
  for (let tries = 0; ; tries++) {
    const { steps, conflicts, problems } = await planOf(client, changes, options);
    if (problems.length > 0) return { status: 'refused', problems, written: [] };
    if (conflicts.length > 0) return { status: 'conflict', conflicts };
    if (last?.steps.every(({ etag }, index) => etag === steps[index]?.etag)) return refusal(last.refused, last.steps);
    if (tries === MOST_TRIES) throw new DbeditError('locked', 'Someone else keeps changing these rows. Save again.');
    const outcome = await send(client, steps, options.signal);
    if ('unknown' in outcome) {
      const advice = 'Look at the rows before you save again, or new rows could be added twice.';
      return { status: 'unknown', message: `${outcome.unknown} ${advice}` };
    }
    if ('refused' in outcome) {
      if (![404, 410, 412].includes(outcome.refused.status)) return refusal(outcome.refused, steps);
      last = { refused: outcome.refused, steps };
      continue;
    }
    const written = sets.map((set, index) => ({
      columns: [...(resources[index]?.properties.keys() ?? [])],
      rows: set.changes.map(() => null),
    }));
    await writtenRows(client, changes, written, answersByRow(steps, outcome.written), options.signal);
    const count = (op: Row['op']): number => steps.filter(({ row }) => row.op === op).length;
    return {
      status: 'saved',
      inserted: count('insert'),
      updated: count('update'),
      deleted: count('delete'),
      sets: written,
    };
  }
}
