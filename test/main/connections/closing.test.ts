import { describe, expect, onTestFinished, test } from 'vitest';
import type { Profile } from '../../../common/connection.ts';
import { createDatabase, ENGINES } from '../../support/databases.ts';
import { startEngine } from '../../support/engine.ts';

describe.each(ENGINES)('%s', (kind) => {
  async function connected() {
    const db = await createDatabase(kind);
    const engine = startEngine();
    onTestFinished(() => engine.close().finally(db.drop));
    await db.run(`CREATE TABLE t (id integer PRIMARY KEY, n integer);
      INSERT INTO t VALUES (0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (5, 0), (6, 0), (7, 0), (8, 0), (9, 0);
      CREATE VIEW many AS SELECT a.id FROM t a, t b, t c, t d, t e, t f`);
    const { api } = engine;
    const connection = await engine.connect(db);
    const edit = async (more: Partial<Profile>) => {
      const [profile] = (await api('connections.list', {})) as [Profile];
      await api('connections.save', { profile: { ...profile, ...more }, secrets: {}, remember: false });
    };
    const source = { kind: 'object' as const, schema: null, name: 'many' };
    const open = () => api('rows.open', { task: 'load', connection, source, criteria: null, mayWrite: false });
    const drain = async () => {
      let rows = 0;
      for (;;) {
        const { chunk } = await api('rows.next', { task: 'load' });
        if (!chunk) return rows;
        rows += chunk.rowCount;
      }
    };
    const save = () =>
      api('save.run', {
        task: 'save',
        connection,
        sets: [
          { object: { schema: null, name: 't' }, changes: [{ op: 'update', row: [['id', '1']], set: [['n', '5']] }] },
        ],
      });
    return { db, api, connection, edit, open, drain, save };
  }

  test('a new name does not interrupt a load', async () => {
    const { edit, open, drain } = await connected();
    await open();
    await edit({ name: 'Renamed', color: 'red' });
    expect(await drain()).toBe(1_000_000);
  });

  test('closing fails a load rather than cut it short, and the next use reconnects', async () => {
    const { api, connection, open, drain, save } = await connected();
    await open();
    await api('connections.close', { connection });
    await expect(drain()).rejects.toMatchObject({ failure: { code: 'disconnected' } });
    expect((await save()).status).toBe('saved');
  });

  test('a running save is finished, and the next one meets the new settings', async () => {
    const { db, api, connection, edit, save } = await connected();
    await api('catalog.read', { connection });
    await db.run('BEGIN; UPDATE t SET n = 0');
    const saving = save();
    // A round trip, by which time the save has its session.
    await api('catalog.read', { connection });
    await edit({ readOnly: true });
    await api('connections.close', { connection });
    await db.run('COMMIT');
    expect((await saving).status).toBe('saved');
    expect(await db.rows('SELECT n FROM t WHERE id = 1')).toEqual([['5']]);
    expect((await save()).status).toBe('refused');
  });
});
