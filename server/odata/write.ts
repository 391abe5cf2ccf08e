/** Saves a change set through the engine, whole or not at all. */
import type { ChangeRef, ChangeSet, Field, RowChange, SaveResult } from '../../common/changes.ts';
import { fieldNamed } from '../../common/names.ts';
import { groupBy } from '../../main/save/rows.ts';
import { saveChanges } from '../../main/save/save.ts';
import { blamed, type Change, changesOf, type Edit, givenKey, rowChangeOf } from './edits.ts';
import { etagOf, findRows, jsonReply, keyOfRow, missing, pathOf, type Row, stale } from './entities.ts';
import { preference, type Reply } from './message.ts';
import { queryOf } from './model.ts';
import { invalid, refusalOf, Unsettled } from './refusal.ts';
import { looking, type Visit } from './visit.ts';

type Planned = Change & { change: RowChange };

function refuseUnsafe(planned: Planned[]): void {
  const loose = planned.find(
    ({ set: { description } }) => !description.transactional || description.setup?.saving.alone,
  );
  if (loose && planned.length > 1)
    throw invalid(
      `A change to ${loose.set.name} cannot be rolled back, so it cannot share a change set. Send it by itself.`,
    );
}

function failureOf(visit: Visit, result: Exclude<SaveResult, { status: 'saved' }>, groups: Planned[][]): unknown {
  if (result.status === 'unknown') return new Unsettled(result.message);
  const changeAt = (at?: ChangeRef): Change | undefined => at && groups[at.set]?.[at.change];
  if (result.status === 'conflict') {
    const [conflict] = result.conflicts;
    const { set, edits } = changeAt(conflict?.at) ?? (groups.flat()[0] as Change);
    return blamed(conflict?.theirs ? stale(set) : missing(set), edits[0]?.request.id);
  }
  const [problem = { code: 'sql', message: 'The database refused the change.' }] = result.problems;
  const change = changeAt(problem.at);
  const property = change?.set.properties.find(({ column }) => column.name === problem.columns?.[0]);
  const refusal = refusalOf(problem, visit.log, property?.name);
  if (result.written.length > 0)
    return new Unsettled(`${refusal.message} Some changes before that were committed. Read the rows again.`);
  const edit = change?.edits.findLast(({ values }) => property && values.has(property)) ?? change?.edits.at(-1);
  return blamed(refusal, edit?.request.id);
}

/** Where a routine or a handler did the writing, the rows are read again. They are stored, so this may not fail. */
async function readAgain(visit: Visit, changes: Change[], newKeys: Map<Change, Field[]>, rows: Map<Change, Row>) {
  const keyOf = (change: Change) => {
    const { set, before } = change;
    const made = newKeys.get(change) ?? [];
    if (before) return keyOfRow(set, before);
    return givenKey(change).map((value, at) => value ?? fieldNamed(made, set.key[at]?.column.name ?? '') ?? null);
  };
  for (const [set, own] of groupBy(changes, (change) => change.set)) {
    const found = await looking(visit, (lookup) => findRows(lookup, set, own.map(keyOf))).catch(() => []);
    for (const [index, change] of own.entries()) if (found[index]) rows.set(change, found[index]);
  }
}

/** A row that cannot be found again, as after an insert routine that numbers it, has no answer but success. */
function replyOf({ root }: Visit, { request, set, format, writer }: Edit, row: Row | undefined): Reply {
  if (!row) return { status: 204, headers: {}, body: '' };
  const isNew = request.method === 'POST';
  const preferred = preference(request, 'return');
  const headers: Reply['headers'] = { etag: etagOf(row) };
  if (isNew) headers.location = headers['odata-entityid'] = root + pathOf(set, keyOfRow(set, row));
  if (preferred === 'minimal' || preferred === 'representation') headers['preference-applied'] = `return=${preferred}`;
  if (isNew ? preferred === 'minimal' : preferred !== 'representation') return { status: 204, headers, body: '' };
  const reply = jsonReply(root, `${writer.context}/$entity`, format, writer.members(row));
  return { status: isNew ? 201 : 200, headers: { ...reply.headers, ...headers }, body: reply.body };
}

/** Resolves with an answer for each edit. */
export async function saveEdits(visit: Visit, edits: Edit[]): Promise<Reply[]> {
  const all = await looking(visit, (lookup) => changesOf(lookup, edits));
  const planned = all.flatMap((own): Planned[] => {
    const change = rowChangeOf(own);
    return change ? [Object.assign(own, { change })] : [];
  });
  refuseUnsafe(planned);
  const groups = groupBy(planned, ({ set }) => set);
  const sets = [...groups].map(
    ([set, own]): ChangeSet => ({
      object: set.object,
      changes: own.map(({ change }) => change),
      via: queryOf(set, visit, set.parameters),
    }),
  );
  const lists = [...groups.values()];
  const newKeys = new Map<Change, Field[]>();
  const rows = new Map<Change, Row>();
  if (sets.length > 0) {
    const onNewKey = (at: ChangeRef, key: Field[]): void => {
      const change = lists[at.set]?.[at.change];
      if (change) newKeys.set(change, key);
    };
    const result = await saveChanges(visit.database, sets, { signal: visit.signal, onNewKey });
    if (result.status !== 'saved') throw failureOf(visit, result, lists);
    for (const [index, written] of result.sets.entries()) {
      const own = lists[index] ?? [];
      const positions = own[0]?.set.properties.map(({ column }) => written.columns.indexOf(column.name)) ?? [];
      for (const [at, change] of positions.includes(-1) ? [] : own.entries()) {
        const values = written.rows[at];
        if (values)
          rows.set(
            change,
            positions.map((position) => values[position] ?? null),
          );
      }
    }
  }
  const kept = all.filter(({ op }) => op === 'insert' || op === 'update');
  await readAgain(
    visit,
    kept.filter((change) => !rows.has(change)),
    newKeys,
    rows,
  );
  const rowOf = new Map(kept.flatMap((change) => change.edits.map((edit) => [edit, rows.get(change)] as const)));
  return edits.map((edit) => replyOf(visit, edit, rowOf.get(edit)));
}
