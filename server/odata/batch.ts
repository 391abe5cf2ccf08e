/** Runs a `$batch`, and answers it as multipart or as JSON. */
import { STATUS_CODES } from 'node:http';
import { message, multipart } from '../../main/odata/batch.ts';
import { answer, answerTogether } from './answer.ts';
import { isJsonBatch, type Unit, unitsOf } from './batch-requests.ts';
import { preference, type Reply, type Request } from './message.ts';
import { errorReply, invalid, notAllowed, Refusal, Unsettled } from './refusal.ts';
import type { Visit } from './visit.ts';

const MOST_CHARACTERS = 64_000_000;

interface Outcome {
  unit: Unit;
  /** One for each request, or the one refusal of them all. */
  replies: Reply[];
  failed: boolean;
  /** The request that was refused, where that is known. */
  culprit?: string;
}

function failedDependency(): Refusal {
  return new Refusal(424, 'A request that this one goes with has failed.');
}

async function runUnits(visit: Visit, units: Unit[], goesOn: boolean): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const failed = new Set<string | undefined>();
  let characters = 0;
  for (const unit of units) {
    const { requests, together, group, needs } = unit;
    try {
      if (needs.some((name) => failed.has(name))) throw failedDependency();
      if (characters > MOST_CHARACTERS)
        throw new Refusal(
          413,
          `The batch’s answers have passed ${MOST_CHARACTERS / 1e6} MB. Send the rest in another.`,
        );
      const replies = together ? await answerTogether(visit, requests) : [await answer(visit, requests[0] as Request)];
      characters += replies.reduce((sum, { body }) => sum + body.length, 0);
      outcomes.push({ unit, replies, failed: false });
    } catch (error) {
      if (error instanceof Unsettled) throw error;
      const culprit = together ? (error instanceof Refusal ? error.contentId : undefined) : requests[0]?.id;
      outcomes.push({ unit, replies: [errorReply(error, visit.log)], failed: true, culprit });
      for (const name of [group, ...requests.map(({ id }) => id)]) failed.add(name);
      if (!goesOn) break;
    }
  }
  return outcomes;
}

/** Some clients look for a header by its usual spelling. */
function spelled(name: string): string {
  const usual = name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
  return usual.replace('Etag', 'ETag').replace('Odata-Entityid', 'OData-EntityId');
}

function httpPart({ status, headers, body }: Reply, id: string | undefined): string {
  const fields = Object.entries(headers).map(([name, value]): [string, string] => [spelled(name), value]);
  const outer = { 'Content-Type': 'application/http', 'Content-Transfer-Encoding': 'binary' };
  const response = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${message([...fields, ['OData-Version', '4.0']], body)}`;
  return message(Object.entries(id === undefined ? outer : { ...outer, 'Content-ID': id }), response);
}

function multipartReply(outcomes: Outcome[]): Reply {
  const parts = outcomes.map(({ unit, replies, failed, culprit }) => {
    const own = replies.map((reply, index) => httpPart(reply, failed ? culprit : unit.requests[index]?.id));
    if (failed || !unit.together) return own.join('');
    const { type, body } = multipart(own, 'changesetresponse');
    return message([['Content-Type', type.replace(';', '; ')]], body);
  });
  const { type, body } = multipart(parts, 'batchresponse');
  return { status: 200, headers: { 'content-type': type.replace(';', '; ') }, body };
}

function jsonBatchReply(visit: Visit, outcomes: Outcome[]): Reply {
  const responses = outcomes.flatMap(({ unit, replies, failed, culprit }) =>
    unit.requests.map(({ id }, index) => {
      const isBystander = failed && culprit !== undefined && culprit !== id;
      const own = isBystander ? errorReply(failedDependency(), visit.log) : (replies[failed ? 0 : index] as Reply);
      const { status, headers, body } = own;
      const head = JSON.stringify({ id, atomicityGroup: unit.group, status, headers });
      const json = headers['content-type']?.startsWith('application/json') ? body : JSON.stringify(body);
      return body === '' ? head : `${head.slice(0, -1)},"body":${json}}`;
    }),
  );
  return {
    status: 200,
    headers: { 'content-type': 'application/json; charset=utf-8' },
    body: `{"responses":[${responses}]}`,
  };
}

/** A multipart batch stops at its first failure unless asked to go on, and a JSON batch goes on unless asked to stop. */
export async function answerBatch(visit: Visit, request: Request): Promise<Reply> {
  if (request.method !== 'POST') throw notAllowed('Send a batch with POST.', 'POST');
  if (/\?./.test(request.url)) throw invalid('$batch takes no query options.');
  const [isJson, units] = [isJsonBatch(request), unitsOf(request, visit.root)];
  const preferred = preference(request, 'continue-on-error');
  const outcomes = await runUnits(visit, units, preferred === undefined ? isJson : preferred !== 'false');
  return isJson ? jsonBatchReply(visit, outcomes) : multipartReply(outcomes);
}
