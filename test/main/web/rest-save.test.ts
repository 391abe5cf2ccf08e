import { expect, onTestFinished, test } from 'vitest';
import type { ColumnKind } from '../../../common/catalog.ts';
import type { RestChange } from '../../../common/web/fill.ts';
import { previewRest, type RestSave, saveRest } from '../../../main/web/rest-save.ts';
import { startJsonServer } from '../../support/json-server.ts';
import { newWeb, serve } from './servers.ts';

const commands = {
  insert: 'POST {$url}\n\n{@json_row_values}',
  update: 'PUT {$url}/{id}\n\n{@json_row_values}',
  delete: 'DELETE {$url}/{id}',
};

function saveOf(
  url: string,
  changes: RestChange[],
  kinds: Record<string, ColumnKind> = { id: 'integer', name: 'text' },
): RestSave {
  const columns = Object.entries(kinds).map(([name, kind]) => ({ name, type: { name: kind, kind } }));
  return { web: newWeb(), commands, selectUrl: `${url}/items?_sort=id`, parameters: [], columns, changes };
}

const add = (name: string): RestChange => ({ op: 'insert', row: [], set: [['name', name]] });
const rename = (id: string, name: string): RestChange => ({ op: 'update', row: [['id', id]], set: [['name', name]] });
const remove = (id: string): RestChange => ({ op: 'delete', row: [['id', id]], set: [] });
const at = (...changes: number[]) => changes.map((change) => ({ set: 0, change }));

async function shop() {
  const items = ['One', 'Two', 'Three'].map((name, index) => ({ id: index + 1, name }));
  const server = await startJsonServer({ items }, ({ body }, response, next) =>
    (body as { name?: string }).name === 'Bad'
      ? response.writeHead(422).end('{"message":"That name is taken"}')
      : next(),
  );
  onTestFinished(server.close);
  return server;
}

test('the preview sends nothing, and the save sends what it showed', async () => {
  const server = await shop();
  const save = saveOf(server.url, [add('Four'), rename('1', 'Uno'), remove('2')]);
  const { sql } = await previewRest(save);
  expect(server.requests).toEqual([]);
  expect(await saveRest(save)).toMatchObject({ status: 'saved', inserted: 1, updated: 1, deleted: 1 });
  expect(sql.replaceAll(server.url, '').match(/^[A-Z]+ .*/gm)).toEqual(server.requests);
  expect(server.data().items).toEqual([
    { id: 1, name: 'Uno' },
    { id: 3, name: 'Three' },
    { id: 4, name: 'Four' },
  ]);
});

test('each row has its own outcome', async () => {
  const server = await shop();
  const result = await saveRest(
    saveOf(server.url, [rename('1', 'Bad'), rename('9', 'Gone'), rename('2', 'Due'), add('Four')]),
  );
  expect(result).toMatchObject({
    status: 'refused',
    written: at(2, 3),
    unsure: [],
    problems: [
      { at: at(0)[0], message: expect.stringMatching(/422 .*: That name is taken\.$/) },
      { at: at(1)[0], code: 'not-found' },
    ],
  });
  expect(server.data().items?.map(({ name }) => name)).toEqual(['One', 'Due', 'Three', 'Four']);
});

test('nothing is sent while a request cannot be built, or its origin is not allowed', async () => {
  const server = await shop();
  expect(await saveRest(saveOf(server.url, [add('Four'), remove('..')]))).toMatchObject({
    written: [],
    problems: [{ at: at(1)[0], columns: ['id'] }],
  });
  const mayVisit = ({ origin }: URL): never => {
    throw new Error(`Not ${origin}`);
  };
  await expect(saveRest({ ...saveOf(server.url, [add('Four')]), mayVisit })).rejects.toThrow(`Not ${server.url}`);
  expect(server.requests).toEqual([]);
});

test('a PUT gives back what was not edited just as it came, and new values take the source’s types', async () => {
  const record =
    '{"id":1,"zip":"0150","at":"2024-01-02T03:04:05.000Z","note":"","big":12345678901234567890.10,"a.b":1,"geo":{"x":1.50,"tags":[]},"more":{}';
  const page = `{"data":[${record},"unsent":1},{"id":2,"rare":true,"geo":null}]}`;
  const { url, seen } = await serve((_request, response) => response.end(page));
  const kinds = {
    id: 'integer',
    zip: 'integer',
    at: 'datetime',
    note: 'text',
    big: 'decimal',
    'a.b': 'text',
    'geo.x': 'decimal',
    'geo.tags': 'json',
    rare: 'boolean',
  } as const;
  const save = saveOf(
    url,
    [
      {
        op: 'update',
        row: [['id', '1']],
        current: [
          ['note', null],
          ['rare', null],
          ['at', '2024-01-02 03:04:05+00'],
        ],
        set: [['geo.x', '2']],
      },
      {
        op: 'update',
        row: [['id', '2']],
        set: [
          ['zip', '5020'],
          ['a.b', '3'],
          ['geo.x', '4'],
        ],
      },
    ],
    kinds,
  );
  await saveRest({ ...save, pages: await save.web.pages({ url }) });
  expect(seen.slice(1).map(({ body }) => body)).toEqual([
    `${record.replace('1.50', '2')}}`,
    '{"id":2,"rare":true,"geo":{"x":4},"zip":"5020","a.b":3}',
  ]);
});

test('a POST that gets no answer is sent once, and reported as unknown', async () => {
  const { url, seen } = await serve(({ body }, response) => {
    if (body.includes('Drop')) response.destroy();
    else
      response
        .writeHead(body.includes('Gateway') ? 504 : 200)
        .end(body.includes('Sly') ? '{"success":false,"message":"No"}' : '');
  });
  const result = await saveRest(
    saveOf(url, [rename('1', 'Drop'), ...['Fine', 'Sly', 'Drop', 'Gateway', 'Late'].map(add)]),
  );
  expect(result).toMatchObject({
    written: at(1),
    unsure: at(3, 4),
    problems: [
      /Saving again does no harm/,
      /200 OK: No\./,
      /not known whether this row was saved.*before you send it again/,
      /504/,
      /1 row was not sent/,
    ].map((pattern) => ({ message: expect.stringMatching(pattern) })),
  });
  expect(seen).toHaveLength(5);
});

test('cancelling lets the row under way finish, and a lapsed sign-in stops the rest', async () => {
  const controller = new AbortController();
  const { url, seen } = await serve((_request, response, count) => {
    if (count === 2) controller.abort();
    response.writeHead(count > 3 ? 401 : 201).end();
  });
  const save = saveOf(url, ['A', 'B', 'C', 'D'].map(add));
  const progress: number[] = [];
  expect(
    await saveRest(save, { signal: controller.signal, onProgress: (fraction) => progress.push(fraction) }),
  ).toEqual({
    status: 'refused',
    problems: [{ code: 'cancelled', message: 'Cancelled. 2 rows were not sent.' }],
    written: at(0, 1),
    unsure: [],
  });
  expect(progress).toEqual([0.25, 0.5]);
  expect(await saveRest(save)).toMatchObject({ problems: [{ code: 'sign-in', origin: url }], written: at(0) });
  expect(seen).toHaveLength(4);
});
