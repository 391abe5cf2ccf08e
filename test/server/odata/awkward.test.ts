import { describe, expect, onTestFinished, test } from 'vitest';
import { configure, rule } from '../../main/config/app.ts';
import { Client, refusal, saved, update } from '../../main/db/harness.ts';
import { forward, serve } from '../../main/odata/support.ts';
import { ENGINES } from '../../support/databases.ts';
import { startEngine } from '../../support/engine.ts';
import { spelled, useService } from './support.ts';

const MANY = Array.from({ length: 300 }, (_, index) => index + 1);

describe.each(ENGINES)('awkward values and keys on %s', (engine) => {
  const f = useService(engine, async (db) => {
    await db.run(`
      CREATE TABLE odd (id int PRIMARY KEY, flag boolean, born date, wakes time, team varchar(9), qty int);
      INSERT INTO odd VALUES (1, ${spelled(engine, 'true', '5', '5')},
        '2024-01-02${spelled(engine, '', '', ' 10:00:00')}', '07:00', 'gone', 1);
      CREATE TABLE log (line text);
      CREATE TABLE codes (code varchar(9) PRIMARY KEY, short char(5));
      CREATE VIEW listed AS SELECT code, short FROM codes;
      CREATE TABLE many (id int NOT NULL, code varchar(20) NOT NULL, qty int CHECK (qty < 100), PRIMARY KEY (id, code));
      INSERT INTO many VALUES ${MANY.map((id) => `(${id}, 'a''&+${id % 100 === 0 ? 'é' : ''}', 0)`)}`);
    await configure(db, [
      rule('odd.team', 'ValidationList', { type: 'VALUES', code: 'red,blue' }),
      rule('odd.born', 'Change', { name: 'tell', code: "INSERT INTO log VALUES ('born')" }),
    ]);
  });
  const ONE = { prefer: 'odata.maxpagesize=1' };

  test('a row that is sent back changes only where the client changed it', async () => {
    const untouched = () => f.stored('SELECT flag, born, wakes, team FROM odd');
    const before = await untouched();
    for (const [qty, guarded] of [false, true].entries()) {
      const row = await f.get('odd(1)');
      const headers: Record<string, string> = guarded ? { 'if-match': row['@odata.etag'] } : {};
      const { status, text } = await f.send('odd(1)', { method: 'PUT', json: { ...row, qty }, headers });
      expect(status, text).toBe(204);
      expect([await untouched(), await f.stored('SELECT qty FROM odd')]).toEqual([before, [String(qty)]]);
    }
    expect(await f.stored('SELECT line FROM log')).toEqual([]);
  });

  test('a later request of a change set can undo an earlier one', async () => {
    const { qty } = await f.get('odd(1)');
    const requests = [50, qty].map((own, id) => {
      return { id: String(id), atomicityGroup: 'g', method: 'patch', url: 'odd(1)', body: { qty: own } };
    });
    expect((await f.send('$batch', { json: { requests } })).json.responses).toMatchObject([
      { status: 204 },
      { status: 204 },
    ]);
    expect((await f.get('odd(1)')).qty).toBe(qty);
  });

  test.each(['codes', 'listed'])('pages of %s skip nothing when an earlier row goes', async (set) => {
    await f.db.run("DELETE FROM codes; INSERT INTO codes (code) VALUES ('a'), ('b'), ('c')");
    const first = await f.get(set, ONE);
    await f.db.run("DELETE FROM codes WHERE code = 'a'");
    expect(await f.column(first['@odata.nextLink'], 'code', ONE)).toEqual(['b', 'c']);
  });

  test('text of a fixed length is found as it is read', async () => {
    await f.db.run("DELETE FROM codes; INSERT INTO codes VALUES ('a', 'ab'), ('b', 'abc')");
    const { short } = await f.get("codes('a')");
    expect(short).toBe(spelled(engine, 'ab   ', 'ab', 'ab'));
    const found = (filter: string) => f.column(`codes?$filter=${encodeURIComponent(filter)}`, 'code');
    for (const filter of [`short eq '${short}'`, `'${short}' eq short`, `short in ('${short}')`, "short eq 'ab'"])
      expect(await found(filter), filter).toEqual(['a']);
    expect(await found(`short ne '${short}'`)).toEqual(['b']);
  });

  test('the desktop checks many rows with few requests, and still meets each conflict', async () => {
    const relay = await serve((request) => forward(f.root, request));
    const desktop = startEngine();
    onTestFinished(() => desktop.close());
    const app = await Client.open(desktop, { url: `${relay.origin}/odata/default/` });
    const changes = (from: string, to: string) =>
      MANY.map((id) => update({ id: String(id), code: `a'&+${id % 100 === 0 ? 'é' : ''}`, qty: from }, { qty: to }));
    saved(await app.save('many', ...changes('0', '1')));
    expect(await f.stored('SELECT count(*) FROM many WHERE qty = 1')).toEqual(['300']);
    expect(relay.seen.filter(({ url }) => url.includes('/many(')).length).toBe(3);
    expect(relay.seen.length).toBeLessThan(20);
    expect(Math.max(...relay.seen.map(({ url }) => url.length))).toBeLessThan(2000);
    await f.db.run('UPDATE many SET qty = 9 WHERE id = 7; DELETE FROM many WHERE id = 250');
    expect(await app.save('many', ...changes('1', '2'))).toMatchObject({
      conflicts: [
        { at: { change: 6 }, columns: ['qty'] },
        { at: { change: 249 }, theirs: null },
      ],
    });
    expect(refusal(await app.save('odd', update({ id: '1' }, { team: 'green' }))).message).toBe(
      'The service refused this change: team “green” is not in its list.',
    );
  });

  if (engine === 'postgres') {
    test('a key may be the date infinity', async () => {
      await f.db.run(`CREATE TABLE terms (id int, until date, qty int, PRIMARY KEY (id, until));
        INSERT INTO terms VALUES (1, 'infinity', 0), (1, '-infinity', 0)`);
      expect((await f.patch('terms(id=1,until=-infinity)', { qty: 1 })).status).toBe(204);
      const made = await f.send('terms', { json: { id: 2, until: 'infinity', qty: 0 } });
      expect((await f.patch(made.headers.get('location') ?? '', { qty: 2 })).status).toBe(204);
      expect(await f.stored('SELECT * FROM terms ORDER BY qty')).toEqual([
        '1|infinity|0',
        '1|-infinity|1',
        '2|infinity|2',
      ]);
    });
    return;
  }

  test('a key of truths that are numbers names one row', async () => {
    await f.db.run(
      'CREATE TABLE levels (id boolean NOT NULL PRIMARY KEY, qty int); INSERT INTO levels VALUES (1, 0), (2, 0)',
    );
    expect(await f.column('levels', 'id', ONE)).toEqual([1, 2]);
    expect((await f.patch('levels(2)', { qty: 7 })).status).toBe(204);
    expect(await f.stored('SELECT id, qty FROM levels ORDER BY id')).toEqual(['1|0', '2|7']);
  });

  if (engine === 'mysql') return;

  test('bytes in a column of no particular type stay bytes', async () => {
    await f.db.run(
      "CREATE TABLE guids (id guid NOT NULL PRIMARY KEY, other, note text); INSERT INTO guids (id) VALUES (x'0aff'), ('0xAB')",
    );
    expect(await f.column("guids?$filter=id eq '0x0aff'")).toEqual(['0x0aff']);
    expect(await f.column("guids?$filter=id ne '0x0aff'")).toEqual(['0xAB']);
    expect(await f.column("guids?$filter=id eq '0xAB'")).toEqual([(await f.get("guids('0xAB')")).id]);
    expect((await f.patch("guids('0x0aff')", { other: '0x01', note: '0x01' })).status).toBe(204);
    expect(await f.stored("SELECT quote(other), quote(note) FROM guids WHERE id = x'0aff'")).toEqual(["X'01'|'0x01'"]);
  });

  test('rows whose key is NULL are on the pages too', async () => {
    await f.db.run("DELETE FROM codes; INSERT INTO codes (code) VALUES ('a'), (NULL), ('b')");
    expect(await f.column('codes', 'code', ONE)).toEqual(['a', 'b', null]);
  });

  test('a moment does not find its neighbour in the same millisecond', async () => {
    await f.db.run(`CREATE TABLE ticks (at datetime NOT NULL PRIMARY KEY, qty int);
      INSERT INTO ticks VALUES ('2024-01-02T03:04:05.123100Z', 1), ('2024-01-02T03:04:05.123200Z', 2),
        ('2024-01-02T03:04:06.123100Z', 3)`);
    expect((await f.get('ticks(2024-01-02T03:04:05.1232Z)')).qty).toBe(2);
    expect(await f.refusal('ticks(2024-01-02T03:04:06.1232Z)', { method: 'DELETE' })).toMatch(/^404/);
  });
});
