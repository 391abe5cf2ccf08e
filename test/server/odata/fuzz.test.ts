import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonText, parseJson } from '../../../main/json.ts';
import { unitsOf } from '../../../server/odata/batch-requests.ts';
import { addressOf } from '../../../server/odata/options.ts';
import { parseFilter } from '../../../server/odata/parser.ts';
import { Refusal } from '../../../server/odata/refusal.ts';
import { textOf } from '../../common/support.ts';
import { ENGINES } from '../../support/databases.ts';
import { seeded } from '../../support/seeded.ts';
import { useService } from './support.ts';

const services = ENGINES.map((engine) =>
  useService(engine, (db) =>
    db.run(`CREATE TABLE t (id int PRIMARY KEY, n int, d decimal(6,2), s varchar(9), b boolean);
      INSERT INTO t VALUES (1, 0, 0, '', false), (2, -3, 2.5, 'a', true), (3, 7, -0.25, 'A é ', NULL),
        (4, NULL, NULL, NULL, true), (5, 2, 7, '%''a', false), (6, 7, NULL, 'a', NULL)`),
  ),
);

test('any text is parsed or refused', () => {
  const words =
    "( ) , ' '' - / : = @a @b eq in not and add null 1 1e999 .5 2024-02-30 25:00 binary' é 😀 \0 \ud800 length( x".split(
      ' ',
    );
  const soup = fc.array(fc.constantFrom(...words, ' ', ' '), { maxLength: 40 }).map((parts) => parts.join(''));
  const parses = (text: string) => {
    try {
      expect(parseFilter(text, new Map([['@a', text]]))).toHaveProperty('kind');
    } catch (error) {
      expect(error).toBeInstanceOf(Refusal);
    }
  };
  fc.assert(fc.property(fc.oneof(soup, fc.string({ unit: 'binary' })), parses), seeded(3000));
});

const PATH = textOf(
  "t t t( ) 1 id= ' , / ? & = % %00 $1 $count $batch $top $filter $select $skiptoken @a é http://x/".split(' '),
  6,
);
const METHOD = fc.constantFrom('GET', 'GET', 'POST', 'PATCH', 'PUT', 'DELETE', 'get', '');
const PAYLOAD = fc.oneof(fc.constantFrom({}, { id: 9 }, { n: 'x' }, { n: 1, s: null }), fc.jsonValue({ maxDepth: 1 }));

const multipartBatch = fc
  .tuple(
    fc.array(fc.tuple(METHOD, PATH, PAYLOAD, fc.boolean()), { maxLength: 3 }),
    fc.nat(),
    fc.nat(9),
    textOf(['--b', '--c', '--', '\r\n', '\n', ':', ' '], 3),
  )
  .map(([requests, place, dropped, added]) => {
    const parts = requests.map(([method, path, json, inSet]) => {
      const part = `Content-ID: 1\r\n\r\n${method} ${path} HTTP/1.1\r\nContent-Type: application/json\r\n\r\n${JSON.stringify(json)}`;
      return inSet ? `Content-Type: multipart/mixed; boundary=c\r\n\r\n--c\r\n${part}\r\n--c--` : part;
    });
    const whole = `${parts.map((part) => `--b\r\n${part}\r\n`).join('')}--b--`;
    const at = place % (2 * whole.length);
    return { type: 'multipart/mixed; boundary=b', body: whole.slice(0, at) + added + whole.slice(at + dropped) };
  });

const NAME = fc.constantFrom('1', '2', '3', 'g', '__proto__', 1, null);
const jsonBatch = fc
  .array(
    fc.record(
      {
        id: NAME,
        method: METHOD,
        url: PATH,
        body: PAYLOAD,
        atomicityGroup: NAME,
        dependsOn: fc.oneof(NAME, fc.array(NAME, { maxLength: 1 })),
        headers: fc.dictionary(fc.constantFrom('if-match', 'prefer', 'accept'), PAYLOAD),
      },
      { requiredKeys: ['id', 'method', 'url'] },
    ),
    { maxLength: 3 },
  )
  .map((requests) => ({ type: 'application/json', body: JSON.stringify({ requests }) }));

const written = useService('sqlite', (db) =>
  db.run('CREATE TABLE t (id int PRIMARY KEY, n int, s text); INSERT INTO t VALUES (1, 1, NULL)'),
);

test('any batch is answered or refused, and never fails the server', async () => {
  const answered = async ({ type, body }: { type: string; body: string }) => {
    const { status, text } = await written.send('$batch', { method: 'POST', body, headers: { 'content-type': type } });
    expect([200, 400], text).toContain(status);
    expect(text).not.toMatch(/HTTP\/1\.1 500|"status":500|\[object|undefined/);
  };
  await fc.assert(fc.asyncProperty(fc.oneof(multipartBatch, jsonBatch), answered), seeded(200));
  expect(written.server.logged.filter((line) => line.startsWith('error'))).toEqual([]);
});

test.each([' ', '\n', '\r\n ', '--b\n', "'", '(', ' HTTP/1.'])('a batch of many %j is read in linear time', (piece) => {
  const many = piece.repeat(200_000);
  const headers = new Map([['content-type', 'multipart/mixed; boundary=b']]);
  const read = (body: string) => {
    try {
      return unitsOf({ method: 'POST', url: '$batch', headers, body }, 'http://x/').flatMap(({ requests }) =>
        requests.map(addressOf),
      );
    } catch (error) {
      return error;
    }
  };
  for (const body of [`--b${many}x\n--b--`, `--b\n${many}x\n--b--`, `--b\nA: 1\n\nGET t${many}x HTTP/1.1\n--b--`])
    expect(read(body)).toSatisfy((outcome) => Array.isArray(outcome) || outcome instanceof Refusal);
});

test('a body’s text may hold millions of escapes', () => {
  const note = '\n'.repeat(4_000_000);
  const body = `{"note":${JSON.stringify(`${note}"1\\`)},"n":1.10}`;
  expect(jsonText(parseJson(body) ?? null) === body).toBe(true);
});

test('any JSON is written back as it was read', () => {
  const comesBack = (text: string) => {
    expect(jsonText(parseJson(text) ?? null)).toBe(text);
  };
  fc.assert(fc.property(fc.json(), comesBack), seeded(2000));
  comesBack(String.raw`["\\",1.10,"\\\"2",-3e+400,true]`);
});

test.each([
  ['n mod 3 eq 0', [1, 2]],
  ['d mod 0.25 eq 0', [1, 2, 3, 5]],
  ['n mod 3 lt 0 or d mod 0.25 lt 0', []],
])('a negative number that divides evenly leaves 0: %s', async (filter, ids) => {
  for (const service of services) {
    const { json } = await service.send(`t?$select=id&$filter=${encodeURIComponent(filter)}`);
    expect(json.value).toMatchObject(ids.map((id) => ({ id })));
  }
});

test('the three engines agree on any filter', async () => {
  const shape = (template: string, ...parts: fc.Arbitrary<string>[]) =>
    fc.tuple(...parts).map((texts) => template.replace(/\d/g, (at) => texts[Number(at)] ?? ''));
  const among = (list: string) => fc.constantFrom(...list.split('|'));
  const limit = { maxDepth: 4, depthIdentifier: 'filter' };
  const compared = (side: fc.Arbitrary<string>) => shape('(0 1 2)', side, among('eq|ne|gt|ge|lt|le'), side);
  const { truth } = fc.letrec<Record<'whole' | 'number' | 'text' | 'truth', string>>((of) => ({
    whole: fc.oneof(
      limit,
      among('n|n|id|2|-3|7|null'),
      shape('(0 1 2)', of('whole'), among('add|sub|mul|div|mod'), of('whole')),
      shape('length(0)', of('text')),
      shape('indexof(0,1)', of('text'), of('text')),
    ),
    number: fc.oneof(
      limit,
      among('d|d|2.5|-0.25'),
      of('whole'),
      shape('(0 1 2)', of('number'), among('add|sub|mul|mod'), of('number')),
      shape('0(1)', among('round|floor|ceiling'), of('number')),
    ),
    text: fc.oneof(
      limit,
      among("s|s|s|''|'a'|'É'|' '|'%'|''''|null"),
      shape('0(1)', among('tolower|toupper|trim'), of('text')),
      shape('concat(0,1)', of('text'), of('text')),
      shape('substring(0,1,2)', of('text'), of('whole'), of('whole')),
    ),
    truth: fc.oneof(
      limit,
      among('b|true|null'),
      ...[of('number'), of('text'), of('truth')].map(compared),
      shape('0(1,2)', among('contains|startswith|endswith'), of('text'), of('text')),
      shape('(0 1 2)', of('truth'), among('and|or'), of('truth')),
      shape('(not 0)', of('truth')),
    ),
  }));
  const agree = async (filter: string) => {
    const answers = await Promise.all(
      services.map((f) => f.send(`t?$select=id&$filter=${encodeURIComponent(filter)}`)),
    );
    const [first, ...others] = answers.map(({ json }) => json.value?.map(({ id }: { id: number }) => id) ?? json.error);
    expect(first).toBeInstanceOf(Array);
    expect(others).toEqual([first, first]);
  };
  await fc.assert(fc.asyncProperty(truth, agree), seeded(150));
});
