import { expect, test } from 'vitest';
import { served } from './support.ts';

/** A type, a value as a request sends it, and another as SQL writes it. */
const TYPES = [
  ['point', '(1,2)', '(2,1)'],
  ['box', '(1,1),(0,0)', '(6,6),(5,5)'],
  ['circle', '<(0,0),1>', '<(5,5),1>'],
  ['path', '((0,0),(1,1))', '((5,5),(6,6))'],
  ['polygon', '((0,0),(1,1),(1,0))', '((0,0),(2,2),(2,0))'],
  ['xml', '<a/>', '<b/>'],
  ['json', '{"a": 1}', '{"a": 2}'],
  ['jsonpath', '$.a', '$.b'],
  ['json[]', '1', '{2}'],
  ['point[]', '(1,2)', '{"(2,1)"}'],
  ['spot', '(a,"(1,2)")', '(a,"(2,1)")'],
  ['spot_domain', '(1,2)', '(2,1)'],
  ['mood_domain', 'glad', 'sad'],
  ['numeric', '1.50', '2'],
  ['numeric[]', '1.50', '{2}'],
  ['interval', '1 day', '2 days'],
];

const site = served(
  `create type spot as (name text, at point); create domain spot_domain as point;
  create type mood as enum ('glad', 'sad'); create domain mood_domain as mood;
  ${TYPES.map(([type = '', value, other], at) => {
    const own = type.endsWith('[]') ? `{"${value}"}` : value;
    return `create table t${at} (id int primary key, v ${type}); comment on table t${at} is 'HTTP';
      insert into t${at} values (1, '${own}'), (2, '${other}');`;
  }).join('')}`,
  { settings: { NpgsqlRest: { CrudSource: { Enabled: true } } } },
);

test.each(TYPES.map(([type, value = ''], at) => ({ type, value, path: `/api/t${at}` })))(
  'a filter on $type matches that value alone',
  async ({ value, path }) => {
    const filter = `v=${encodeURIComponent(value)}`;
    expect(await (await site.fetch(`${path}?${filter}`)).json()).toMatchObject([{ id: 1 }]);
    expect(await site.ask(`${path}/returning?id=2&${filter}`, { method: 'DELETE' })).toBe('200 []');
  },
);

test.each([
  ['numeric', '1.5'],
  ['numeric[]', '1.5'],
  ['interval', '24 hours'],
  ['json', '{"a":1}'],
])('a filter on %s goes by the value, however it is written', async (type, value) => {
  const path = `/api/t${TYPES.findIndex(([one]) => one === type)}?v=${encodeURIComponent(value)}`;
  expect(await (await site.fetch(path)).json()).toMatchObject([{ id: 1 }]);
});
