import { expect, test } from 'vitest';
import { namesIn, parseTarget, type Target } from '../../../common/handlers/target.ts';

test.each<[string | null, Partial<Target>]>([
  [null, {}],
  ['_Reload', { reload: true }],
  ['_TaskPane _Transpose', { place: 'taskpane', transpose: 'always' }],
  ['_transposeAuto,_POPUP, _reload', { place: 'popup', transpose: 'auto', reload: true }],
  ['_Commit _NoTransaction _NotNull _KeepNull', { commit: true, noTransaction: true, notNull: true, keepNull: true }],
  ['_RightWindow', { place: 'new', side: 'right' }],
  ['Order  details _BottomWindow', { place: 'sheet', name: 'Order  details', side: 'bottom' }],
  ['a, _reload, b', { place: 'sheet', name: 'a, b', reload: true }],
  ['orders_new _newest', { place: 'sheet', name: 'orders_new _newest' }],
  ['_SaveAs', { place: 'saveas' }],
  ['_saveas my file.csv;Separator=;', { place: 'saveas', name: 'my file.csv;Separator=;' }],
  ['_saveas a.csv;Separator=, _reload', { place: 'saveas', name: 'a.csv;Separator=,', reload: true }],
  ['_saveas a.csv;Separator=; _reload', { place: 'saveas', name: 'a.csv;Separator=;', reload: true }],
])('the target %s', (text, differences) => {
  const flags = { reload: false, commit: false, noTransaction: false, notNull: false, keepNull: false };
  const plain: Target = { place: 'default', name: '', side: null, transpose: 'never', ...flags };
  expect(parseTarget(text)).toEqual({ ...plain, ...differences });
});

test.each([' ', ',', ';\n'])('a million of %j take linear time', (separator) => {
  const run = separator.repeat(1e6);
  expect(parseTarget(`a${run}b _reload`)).toMatchObject({ place: 'sheet', name: `a${run}b`, reload: true });
  expect(parseTarget(`_saveas a=${run}b${run}_reload`)).toMatchObject({ name: `a=${run}b`, reload: true });
});

test('a list of names takes commas and semicolons', () => {
  expect(namesIn(' Order details,dbo.items; ;x ')).toEqual(['Order details', 'dbo.items', 'x']);
  expect(namesIn(null)).toEqual([]);
});
