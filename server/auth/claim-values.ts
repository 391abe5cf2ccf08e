import { arrayLiteral, type Items, parseArray } from '../../main/db/literals.ts';
import type { SqlType } from '../rest/endpoint.ts';
import type { Claims } from './schemes/scheme.ts';

export type Claim = Claims[string];

function flattened(items: Items): string[] {
  return items.flatMap((item) => (Array.isArray(item) ? flattened(item) : (item ?? [])));
}

export function claimOf(type: SqlType, value: string | null): Claim {
  if (value === null) return null;
  if (type.element) return flattened(parseArray(value));
  return type.json === 'boolean' ? String(value === 't') : value;
}

export function claimIn(claims: Claims, name: string): Claim {
  return Object.hasOwn(claims, name) ? (claims[name] ?? null) : null;
}

export function listOf(claim: Claim): string[] {
  return typeof claim === 'string' ? [claim] : (claim ?? []);
}

/** As PostgreSQL's input text. */
export function claimText(claim: Claim, asArray: boolean): string | null {
  if (claim === null) return null;
  return typeof claim === 'string' && !asArray ? claim : arrayLiteral(listOf(claim));
}
