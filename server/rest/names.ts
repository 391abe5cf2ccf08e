/** How names in the database become paths and names in JSON. */
import type { Settings } from '../settings/schema.ts';

type Naming = Pick<Settings['NpgsqlRest'], 'UrlPathPrefix' | 'KebabCaseUrls' | 'CamelCaseNames'>;

/** `_user_id` is `userId`. */
export function wireNameOf(name: string, { CamelCaseNames }: Naming): string {
  if (!CamelCaseNames) return name;
  const joined = name.replace(/_+(.?)/gu, (_whole, letter: string) => letter.toUpperCase());
  return joined.replace(/^./u, (letter) => letter.toLowerCase()) || name;
}

/** With one slash between its parts and before them, and none after. */
export function joinPath(...parts: string[]): string {
  return `/${parts.join('/').split('/').filter(Boolean).join('/')}`;
}

/** `shop.get_user` is `/api/shop/get-user`. */
export function defaultPath(schema: string | null, name: string, { UrlPathPrefix, KebabCaseUrls }: Naming): string {
  const spell = (part: string): string => (KebabCaseUrls ? part.toLowerCase().replace(/[_ ]/g, '-') : part);
  return joinPath(UrlPathPrefix ?? '', schema === null || schema === 'public' ? '' : spell(schema), spell(name));
}

/** A composite parameter's fields, under the names by which a request sends them one by one. */
export function spreadFields<Type>(
  parameter: { name: string; type: { fields?: { name: string; type: Type }[] } },
  options: Settings['NpgsqlRest'],
): { name: string; wireName: string; type: Type }[] {
  return (parameter.type.fields ?? []).map((field) => {
    const name = parameter.name + (options.RoutineOptions.CustomTypeParameterSeparator ?? '_') + field.name;
    return { name, wireName: wireNameOf(name, options), type: field.type };
  });
}
