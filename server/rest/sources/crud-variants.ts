/** The operations on a table, and the tags that name them. */
import type { TableStatement } from '../../../main/db/publisher.ts';
import type { Settings } from '../../settings/schema.ts';
import type { Tags } from '../annotations/scopes.ts';
import { CRUD_TYPES } from '../settings.ts';

export interface Variant extends Pick<TableStatement, 'verb' | 'onConflict' | 'returning'> {
  type: (typeof CRUD_TYPES)[number];
  /** Such as `insert_returning`. */
  name: string;
  method: string;
  pattern?: Extract<keyof Settings['NpgsqlRest']['CrudSource'], `${string}UrlPattern`>;
  tags: Tags;
}

const VERBS = {
  select: { method: 'GET', tags: ['select', 'read', 'get'] },
  insert: { method: 'PUT', tags: ['insert', 'put', 'create'] },
  update: { method: 'POST', tags: ['update', 'post'] },
  delete: { method: 'DELETE', tags: ['delete'] },
};

function variantOf(type: Variant['type']): Variant {
  const name = type.replace(/(?<=.)[A-Z]/g, '_$&').toLowerCase();
  const verb = (['insert', 'update', 'delete'] as const).find((known) => name.startsWith(known)) ?? 'select';
  const onConflict = (['nothing', 'update'] as const).find((action) => name.includes(`do_${action}`));
  const returning = name.endsWith('_returning');
  const { method, tags: family } = VERBS[verb];
  const own = [
    name,
    ...(onConflict ? ['on_conflict', `on_conflict_do_${onConflict}`] : []),
    ...(returning ? ['returning'] : []),
  ];
  const wide = [...family, ...own];
  // Opening takes the narrow meaning of a tag, and closing the wide one: an upsert can update.
  const tags = {
    for: wide,
    enabled: name === verb ? family : own,
    disabled: onConflict === 'update' ? [...wide, 'update'] : wide,
  };
  const action = onConflict === 'nothing' ? 'OnConflictDoNothing' : 'OnConflictDoUpdate';
  const pattern = onConflict
    ? (`${action}${returning ? 'Returning' : ''}UrlPattern` as const)
    : returning
      ? 'ReturningUrlPattern'
      : undefined;
  return { type, name, verb, onConflict, returning, method, pattern, tags };
}

export const VARIANTS: Variant[] = CRUD_TYPES.map(variantOf);

export const CRUD_TAGS = [...new Set(VARIANTS.flatMap(({ tags }) => tags.for))];
