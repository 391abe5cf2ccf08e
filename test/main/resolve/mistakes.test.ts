import { expect, test } from 'vitest';
import { columnOf, entry, rule, translation, useApp } from '../config/app.ts';

const f = useApp('postgres');

test('a row that raises no error, and cannot do what was meant, is named', async () => {
  await f.procedure('ship', 'p_id int', 'NULL');
  await f.configure(
    rule('t', 'ValidationList', { type: 'VALUES', code: 'a,b' }),
    rule('t', 'Actions', { code: 'SELECT 1' }),
    rule('t', 'Actions', { name: 'Tidy', code: 'SELECT 1', target: '_relaod' }),
    rule('t.name', 'ParameterValues', { type: '', code: 'a,b' }),
    rule('t', 'SelectionChange', { name: 'Log', code: 'SELECT * FROM log WHERE n = :t_id', target: '_BottomWindow' }),
    rule('t', 'ContextMenu', { name: 'ship', type: 'PROCEDURE' }),
    rule('t.kind_id', 'ValidationList', { name: 'Kinds', code: 'SELECT name, id FROM kinds ORDER BY id' }),
    // These are sound: a dialog asks, an input is optional, and a file may have any name.
    rule('t', 'Actions', { name: 'ship', type: 'PROCEDURE' }),
    rule('t', 'DoubleClick', { name: 'Look', code: 'SELECT :id, :extra', target: '_saveas _rows.csv' }),
  );
  expect((await f.sheet('t')).setup.warnings).toEqual(
    [
      'handlers, ID 1: ValidationList needs a COLUMN_NAME.',
      'handlers, ID 2: a menu item needs a HANDLER_NAME, which is its caption.',
      'handlers, ID 3: “_relaod” is no option of TARGET_WORKSHEET, so it counts as part of a sheet’s name.',
      'ParameterValues (handlers, ID 4): It names nothing to run. Give it a HANDLER_NAME, or a type such as CODE or VALUES.',
      'Log (handlers, ID 5) takes “t_id”, which is no column or parameter, so it gets NULL.',
      'ship (handlers, ID 6) takes “p_id”, which is no column or parameter, so it gets NULL.',
      'Kinds (handlers, ID 7): kind_id cannot store “tool”. Put the key first in the list, and its label second.',
    ].map((text) => text.replace('handlers,', 'public.handlers,')),
  );
});

test('rows for an object that is not there are named once, with the object that may be meant', async () => {
  const { warnings } = await f.configure(
    rule('tt', 'ProtectRows'),
    rule('tt', 'DoNotSort'),
    ['handlers', { table_name: 'public.t', event_name: 'ProtectRows' }],
    ['handlers', { table_schema: 'sales', table_name: 't', event_name: 'ProtectRows' }],
    rule('t', 'Actions', { name: 'Count', code: 'SELECT :n' }),
    rule('Count.n', 'DefaultValue', { code: '1' }),
    entry('form', { code: 'SELECT 1' }),
    rule('form', 'DoNotSort'),
    entry('blank', { type: 'CODE' }),
  );
  const missing = 'does not exist, or you may not read it.';
  const hint = 'For public.t, TABLE_SCHEMA is public and TABLE_NAME is t.';
  expect(warnings).toEqual([
    `public.handlers, ID 1: “tt” ${missing}`,
    `public.handlers, ID 3: “public.t” ${missing} ${hint}`,
    `public.handlers, ID 4: “sales.t” ${missing} ${hint}`,
    `public.objects, ID 2: “blank” ${missing}`,
  ]);
});

test('$1 in configured code is a fault of the code, and no lost connection', async () => {
  await f.configure(entry('form', { code: 'SELECT * FROM t WHERE id = $1' }));
  await expect(f.sheet('form')).rejects.toThrow(/ID 1\): A placeholder such as \$1 has no value/);
});

test('a language may be written with an underscore', async () => {
  await f.configure(translation('t', 'pt_BR', 'Coisas'));
  expect((await f.sheet(f.query('t', {}, { language: 'pt-BR' }))).label).toBe('Coisas');
});

test('a column that a change handler saves still gets its default in a new row', async () => {
  await f.db.run('ALTER TABLE t ALTER qty SET DEFAULT 7');
  await f.configure(rule('t', 'Change', { name: 'set', code: 'SELECT :cell_value', target: '_commit' }));
  const sheet = await f.sheet('t');
  expect(['qty', 'name'].map((name) => columnOf(sheet, name).insertsDefault)).toEqual([true, undefined]);
});
