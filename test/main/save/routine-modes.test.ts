import { describe, expect, test } from 'vitest';
import { STOCK, useApp } from '../config/app.ts';
import { insert, refusal, remove, saved, update } from '../db/harness.ts';

const JOINED = 'SELECT t.id, t.name, t.qty FROM t LEFT JOIN kinds k ON k.id = t.kind_id ORDER BY t.id';

describe.each(['postgres', 'mysql'] as const)('routines found by name on %s', (engine) => {
  const f = useApp(engine);
  const isMysql = engine === 'mysql';
  const rowsOf = (action: string) =>
    isMysql
      ? `JSON_TABLE(json_changes_f2, '$.actions.${action}.rows[*]' COLUMNS (id int PATH '$.id', name text PATH '$.name', qty int PATH '$.qty')) j`
      : `json_to_recordset(json_changes_f2::json #> '{actions,${action},rows}') j (id int, name text, qty int)`;
  const setUp = async (name: string, inputs: string, body: string) => {
    await f.reader('v', '', 'id int, name varchar, qty int', JOINED);
    await f.procedure(name, inputs, body);
    await f.refresh();
    return (await f.sheet('v')).setup.saving.mode;
  };

  test('one call takes a whole save as JSON, and fails as a whole', async () => {
    const updating = isMysql
      ? `UPDATE t JOIN ${rowsOf('update')} ON j.id = t.id SET t.name = j.name, t.qty = j.qty`
      : `UPDATE t SET name = j.name, qty = j.qty FROM ${rowsOf('update')} WHERE j.id = t.id`;
    const body = `DELETE FROM t WHERE t.id IN (SELECT j.id FROM ${rowsOf('delete')}); ${updating};
      INSERT INTO t (name, qty) SELECT j.name, j.qty FROM ${rowsOf('insert')}; INSERT INTO log (line) VALUES ('called')`;
    expect(await setUp('v_update', 'id int, json_changes_f2 text', body)).toBe('json');
    expect(refusal(await f.write('v', remove({ id: '2' }), insert({ name: 'axe', qty: '100' })))?.message).toContain(
      'v_update',
    );
    expect(await f.stored()).toEqual(STOCK);
    const result = saved(
      await f.write(
        'v',
        remove({ id: '2' }),
        update({ id: '1' }, { name: `"it's"\\` }),
        insert({ name: 'axe', qty: '3' }),
      ),
    );
    expect(result).toMatchObject({ inserted: 1, updated: 1, deleted: 1 });
    expect(await f.stored('SELECT name, qty FROM t ORDER BY id')).toEqual([`"it's"\\|1`, 'axe|3']);
    expect(await f.logged()).toEqual(['called']);
  });

  test('each row reaches a routine as JSON values', async () => {
    const body = "INSERT INTO log (line) VALUES (concat_ws(' ', edit_action, json_values_f2))";
    expect(await setUp('v_update', 'id int, edit_action text, json_values_f2 text', body)).toBe('json');
    saved(await f.write('v', update({ id: '1' }, { qty: '5' }), remove({ id: '2' })));
    expect(await f.logged()).toEqual(['DELETE {"id":2,"name":"fig","qty":2}', 'UPDATE {"id":1,"name":"saw","qty":5}']);
  });

  test('a merge routine gets every row, edited or not', async () => {
    const body = "INSERT INTO log (line) VALUES (concat_ws(' ', id, name, qty))";
    expect(await setUp('v_merge', 'id int, name varchar(20), qty int', body)).toBe('merge');
    saved(await f.write('v', update({ id: '2' }, { qty: '9' }), insert({ name: 'axe' })));
    expect(await f.logged()).toEqual(['1 saw 1', '2 fig 9', 'axe']);
  });
});
