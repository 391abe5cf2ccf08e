/** Takes a request, or a change set of them, to what serves it. */
import { hasCode } from '../../common/errors.ts';
import { blamed, type Edit, editOf } from './edits.ts';
import { jsonReply } from './entities.ts';
import type { Reply, Request } from './message.ts';
import { csdlOf, modelOf, serviceMembers } from './metadata.ts';
import { type EntitySet, entitySet, isRelation, type Published, published } from './model.ts';
import { type Address, accepted, addressOf, allowOnly, formatOf } from './options.ts';
import { readSet } from './read.ts';
import { invalid, notAllowed, quoted, Unsettled, unsupported } from './refusal.ts';
import { callOperation, operationOf } from './routines.ts';
import { looking, type Visit } from './visit.ts';
import { saveEdits } from './write.ts';

const WRITES = ['POST', 'PATCH', 'PUT', 'DELETE'];

async function describe(visit: Visit, request: Request, address: Address): Promise<Reply> {
  const what = address.name || 'the service document';
  if (request.method !== 'GET') throw notAllowed(`Only GET applies to ${what}.`, 'GET');
  if (address.rest.length > 0 || address.brackets !== undefined) throw unsupported('this path');
  allowOnly(address, what);
  const format = address.name === '' ? formatOf(request, address) : undefined;
  // Many clients send one Accept with every request, so only $format can rule out the XML.
  if (!format && address.options.has('format')) accepted(request, address, 'xml');
  visit.refresh();
  const model = await looking(visit, (lookup) => modelOf(lookup, visit));
  if (format) return jsonReply(visit.root, '', format, serviceMembers(model));
  return { status: 200, headers: { 'content-type': 'application/xml; charset=utf-8' }, body: csdlOf(model) };
}

/** A routine that was cut off may have committed, so the client must not be told to try again. */
async function call(visit: Visit, item: Published, request: Request, address: Address): Promise<Reply> {
  let mayHaveRun = false;
  try {
    return await looking(visit, async (lookup) => {
      const operation = await operationOf(lookup, visit, item);
      mayHaveRun = request.method === 'POST';
      return callOperation(lookup, visit, operation, request, address);
    });
  } catch (error) {
    if (!mayHaveRun || !hasCode(error, 'disconnected', 'cancelled')) throw error;
    const cause = hasCode(error, 'cancelled') ? 'The request ran out of time' : 'The connection to the database broke';
    throw new Unsettled(`${cause} while ${item.name} ran, and it may have committed. Look before you call it again.`);
  }
}

export async function answer(visit: Visit, request: Request): Promise<Reply> {
  const address = addressOf(request);
  if (address.name === '' || address.name === '$metadata') return describe(visit, request, address);
  if (/^\$(?:all|crossjoin|entity|batch)$/.test(address.name)) throw unsupported(`${address.name} here`);
  const item = await published(visit, address.name);
  if (!isRelation(item.object)) return call(visit, item, request, address);
  if (request.method === 'GET')
    return looking(visit, async (lookup) =>
      readSet({ visit, lookup, request, address, set: await entitySet(lookup, visit, item) }),
    );
  return (await answerTogether(visit, [request]))[0] as Reply;
}

/** A change set. It throws for the first request that is refused, and then nothing is written. */
export async function answerTogether(visit: Visit, requests: Request[]): Promise<Reply[]> {
  const sets = new Map<string, EntitySet>();
  const byId = new Map<string, Edit>();
  const edits: Edit[] = [];
  for (const request of requests) {
    try {
      if (!WRITES.includes(request.method))
        throw notAllowed(
          `${quoted(request.method)} makes no change. Use one of ${WRITES.join(', ')}.`,
          WRITES.join(', '),
        );
      const address = addressOf(request);
      const earlier = byId.get(address.name);
      if (!earlier && address.name.startsWith('$'))
        throw invalid(`${quoted(address.name)} names no earlier request of this change set.`);
      let set = earlier?.set ?? sets.get(address.name);
      if (!set) {
        const item = await published(visit, address.name);
        if (!isRelation(item.object) && requests.length === 1) return [await answer(visit, request)];
        if (!isRelation(item.object))
          throw unsupported('an action in a change set with other requests', 'Send it by itself.');
        set = sets.get(item.name) ?? (await looking(visit, (lookup) => entitySet(lookup, visit, item)));
        sets.set(address.name, set).set(item.name, set);
      }
      const edit = editOf(request, address, set, earlier);
      edits.push(edit);
      if (request.id !== undefined) byId.set(`$${request.id}`, edit);
    } catch (error) {
      throw blamed(error, request.id);
    }
  }
  return saveEdits(visit, edits);
}
