import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { Source } from '../../../common/query.ts';
import { ENGINES } from '../../support/databases.ts';
import { columnOf, editable, entry, rule, translation, useApp } from '../config/app.ts';
import { refusal, saved, update } from '../db/harness.ts';
import { allow, failureOf, fileWith, restServer, site } from './support.ts';

describe.each(ENGINES)('files and the web as sources on %s', (engine) => {
  const f = useApp(engine);
  const handler = (id: string): Source => ({ kind: 'handler', owner: f.object('t'), handler: id });

  it('loads a TEXT object once its real path is approved, with its parameters, labels and rules', async () => {
    const path = fileWith('prices.csv', Buffer.from('code;name;price;secret\r\n007;\xc8\xe2\xe0;1,50;x\r\n', 'latin1'));
    symlinkSync(path, join(dirname(path), 'link.csv'));
    await f.configure(
      entry('prices', { type: 'TEXT', code: '{File=link.csv};CodePage={Page=1251}' }),
      translation('prices.name', 'en', 'Tree'),
      rule('prices.secret', 'DoNotSelect'),
    );
    const query = f.query('prices', {}, { workbook: join(dirname(path), 'book.dbedit') });
    expect(await failureOf(f.sheet(query))).toMatchObject({ code: 'unapproved', approval: path });
    await allow(f, path);
    const sheet = await f.sheet(query);
    expect(sheet.lines).toEqual(['007|Ива|1.50']);
    expect(sheet.columns.map(({ label }) => label)).toEqual(['code', 'Tree', 'price']);
    expect(sheet.parameters.map(({ name, value }) => `${name}=${value}`)).toEqual(['File=link.csv', 'Page=1251']);
    expect(editable(sheet)).toEqual([]);
    expect(sheet.readOnlyReason).toMatch(/Import This Sheet.*Export/);
    const other = fileWith('other.csv', 'a,b\n1,2\n');
    expect(await failureOf(f.sheet(f.query('prices', { File: other })))).toMatchObject({ approval: other });
  });

  it('asks nothing of a site, or of one that it leads to, before that is approved', async () => {
    const far = await site((_request, response) => response.end('[{"n": 12345678901234567890.5}]'));
    const near = await site((_request, response) => response.writeHead(302, { location: `${far.url}/rows` }).end());
    await f.configure(entry('rates', { type: 'HTTP', code: `${near.url}/rates?base=EUR&day=1` }));
    const query = f.query('rates', { base: 'a&b' });
    expect(await failureOf(f.sheet(query))).toMatchObject({ code: 'unapproved', approval: near.url });
    expect(near.requests).toEqual([]);
    await allow(f, near.url);
    expect(await failureOf(f.sheet(query))).toMatchObject({ code: 'unapproved', approval: far.url });
    expect([near.requests, far.requests]).toEqual([['/rates?base=a%26b&day=1'], []]);
    await allow(f, far.url);
    expect((await f.sheet(query)).lines).toEqual(['12345678901234567890.5']);
  });

  it('takes text for a formula only where ConvertFormulas says so', async () => {
    const path = fileWith('f.csv', 'a,b\n=1+1,=2+2\nx,y\n');
    await f.configure(entry('f', { type: 'TEXT', code: path }), rule('f.b', 'ConvertFormulas'));
    await allow(f, path);
    expect((await f.sheet('f')).columns.map(({ converts }) => converts)).toEqual([undefined, 'stored']);
  });

  it('gives a handler the row’s values, and writes its result to a file', async () => {
    const server = await restServer({ parts: ['saw', 'fig'].map((of, id) => ({ id, of })) });
    const code = `${server.url}/parts?of={name}`;
    await f.configure(rule('t', 'Actions', { name: 'Parts', type: 'HTTP', code, target: '_popup' }));
    await allow(f, server.url);
    const { setup } = await f.sheet('t');
    expect([setup.handlers.map(({ kind }) => kind), setup.warnings]).toEqual([['query'], []]);
    const { connection } = f;
    const request = {
      owner: f.object('t'),
      handler: 'Actions//Parts',
      event: { row: [['name', 'fig']] as [string, string][], column: null },
    };
    const { inputs } = await f.engine.api('handlers.prepare', { task: randomUUID(), connection, request });
    expect(inputs).toMatchObject([{ name: 'name', value: 'fig' }]);
    const query = f.query(handler('Actions//Parts'), { name: 'fig' });
    expect((await f.sheet(query, { mayWrite: true })).lines).toEqual(['1|fig']);
    const path = fileWith('out.csv', '');
    await f.engine.api('handlers.saveAs', { task: randomUUID(), connection, query, target: '', path });
    expect(readFileSync(path, 'utf8')).toMatch(/id,of\r?\n1,fig/);
  });

  it('opens a sheet without its unapproved lists, and with them once they are approved', async () => {
    const path = fileWith('kinds.csv', 'id,label\n1,Yes\n2,No\n');
    const server = await restServer({ names: [{ name: 'saw' }, { name: 'fig' }] });
    await f.configure(
      rule('t.kind_id', 'ValidationList', { name: 'kinds', type: 'TEXT', code: path }),
      rule('t.name', 'ParameterValues', { name: 'names', type: 'HTTP', code: `${server.url}/names` }),
    );
    const before = await f.sheet('t');
    expect([before.lines.length, columnOf(before, 'kind_id').list]).toEqual([2, undefined]);
    expect(before.setup.unapproved).toEqual([server.url, path]);
    expect(server.requests).toEqual([]);
    await allow(f, path, server.url);
    const after = await f.sheet('t');
    expect(after.setup.unapproved).toBeUndefined();
    expect(columnOf(after, 'kind_id').list?.items.map(String)).toEqual(['1,Yes', '2,No']);
    expect(after.parameters[0]?.list?.items.map(([key]) => key)).toEqual([null, 'saw', 'fig']);
    writeFileSync(path, 'id,label\n1,Tool\n');
    expect(refusal(await f.write('t', update({ id: '1' }, { kind_id: '2' })))?.message).toMatch(/not in its list/);
    saved(await f.write('t', update({ id: '2' }, { kind_id: '1' })));
  });

  it('keeps the configuration out of a file that has an object’s name', async () => {
    const address = fileWith('t', 'name,day\nsaw,01/02/2026\n');
    await f.configure(rule('t.name', 'DoNotSelect'));
    await allow(f, address);
    const doubtful = await f.sheet(f.query({ kind: 'address', address }));
    expect(doubtful.lines).toEqual(['saw|01/02/2026']);
    expect(doubtful.setup.outside?.reading.doubts.map(({ option }) => option)).toEqual(['dates']);
    expect((await f.sheet(f.query({ kind: 'address', address, read: { dates: 'dmy' } }))).lines).toEqual([
      'saw|2026-02-01',
    ]);
    const query = f.query({ kind: 'address', address });
    expect(refusal(await f.write(query, update({ name: 'saw' }, { name: 'x' })))?.message).toMatch(/only read/);
  });

  it('drops the request when a load is cancelled', async () => {
    const asked = new EventTarget();
    const server = await site((_request, response) => {
      response.on('close', () => asked.dispatchEvent(new Event('dropped')));
      asked.dispatchEvent(new Event('asked'));
    });
    await allow(f, server.url);
    const [task, source] = [randomUUID(), { kind: 'address' as const, address: server.url }];
    const loading = failureOf(
      f.engine.api('rows.open', { task, connection: f.connection, source, criteria: null, mayWrite: false }),
    );
    await once(asked, 'asked');
    await Promise.all([once(asked, 'dropped'), f.engine.api('task.cancel', { task })]);
    expect((await loading).code).toBe('cancelled');
  });
});

describe('approvals and paths', () => {
  const f = useApp('sqlite');

  it('finds a relative file beside the SQLite file', async () => {
    const path = join(dirname(f.db.url), `${randomUUID()}.csv`);
    writeFileSync(path, 'a,b\n1,2\n');
    await f.configure(entry('near', { type: 'TEXT', code: path.slice(dirname(path).length + 1) }));
    await allow(f, (await failureOf(f.sheet('near'))).approval ?? '');
    expect((await f.sheet('near')).lines).toEqual(['1|2']);
  });

  it('holds for one connection, and lets no command run', async () => {
    const address = fileWith('tool', 'a,b\n1,2\n');
    await f.configure(rule('t', 'Actions', { name: 'Go', type: 'CMD', code: address }));
    await allow(f, address);
    const request = { owner: f.object('t'), handler: 'Actions//Go', event: { row: [], column: null } };
    expect(
      await f.engine.api('handlers.prepare', { task: randomUUID(), connection: f.connection, request }),
    ).toMatchObject({ command: address, approved: false });
    const query = { source: { kind: 'address' as const, address } };
    expect(
      (await failureOf(f.engine.api('query.describe', { connection: 'files', query, freshLists: false }))).code,
    ).toBe('unapproved');
  });

  it('tells what a path or a URL is', async () => {
    const identify = (text: string) => f.engine.api('sources.identify', { text });
    const path = fileWith('a.csv', 'a\n');
    expect(await identify(path)).toEqual({ kind: 'data', address: path, approval: path });
    expect((await identify(f.db.url)).kind).toBe('database');
    expect((await identify(fileWith('a.dbedit', '{}'))).kind).toBe('workbook');
    expect((await identify('https://A.test:443/x?y')).approval).toBe('https://a.test');
    expect((await failureOf(identify('https://me:pw@a.test/'))).message).toMatch(/Leave the name and password out/);
    expect((await failureOf(identify(dirname(path)))).message).toMatch(/is not a file/);
  });
});
