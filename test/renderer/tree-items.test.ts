import { expect, test } from 'vitest';
import type { Catalog, ObjectType } from '../../common/catalog.ts';
import { treeItems } from '../../renderer/tree/items.ts';

const object = (schema: string | null, name: string, type: ObjectType = 'table') => ({
  schema,
  name,
  type,
  label: name,
  comment: null,
});
const CATALOG: Catalog = {
  defaultSchema: 'public',
  schemas: ['archive', 'empty', 'public'],
  otherDatabases: [],
  objects: [object('archive', 'old_orders'), object('public', 'active', 'view'), object('public', 'orders')],
};

function lines(search: string, toggled: string[] = [], catalog = CATALOG) {
  return treeItems(catalog, search, new Set(toggled)).map((item) =>
    'object' in item ? item.object.name : `${item.schema}/`,
  );
}

test('the default schema comes first and open, with tables before views', () => {
  expect(lines('')).toEqual(['public/', 'orders', 'active', 'archive/', 'empty/']);
  expect(lines('', ['public', 'archive'])).toEqual(['public/', 'archive/', 'old_orders', 'empty/']);
});

test('where the default schema is empty, the first one with objects is open', () => {
  expect(lines('', [], { ...CATALOG, defaultSchema: 'empty' })).toEqual([
    'empty/',
    'archive/',
    'old_orders',
    'public/',
  ]);
});

test('a search opens the schemas with a match of every word', () => {
  expect(lines('ORD', ['public'])).toEqual(['public/', 'orders', 'archive/', 'old_orders']);
  expect(lines(' ord old')).toEqual(['archive/', 'old_orders']);
  expect(lines('public.o')).toEqual(['public/', 'orders']);
});

test('without schemas, objects stand at the top and match by their own names', () => {
  const catalog = { ...CATALOG, defaultSchema: null, schemas: [], objects: [object(null, 'a.b'), object(null, 'c')] };
  expect(treeItems(catalog, '', new Set())).toMatchObject([{ level: 1, position: 1, siblings: 2 }, { position: 2 }]);
  expect(lines('.', [], catalog)).toEqual(['a.b']);
});
