/** What the first row of a login's result means. Logins, Basic's command and OAuth's command all follow it. */
import { Problem } from '../problem.ts';
import type { Field } from '../rest/endpoint.ts';
import type { Table } from '../rest/feature.ts';
import { claimOf } from './claim-values.ts';
import { type Claims, type Grant, NO_STORE, type Scheme } from './schemes/scheme.ts';
import type { Schemes } from './schemes/schemes.ts';
import type { AuthenticationOptions } from './settings.ts';

export interface LoginRow {
  /** 200 admits the user. */
  status: number;
  scheme: string | null;
  body: string | null;
  contentType: string;
  /** Undefined without the column. */
  hash: string | null | undefined;
  claims: Claims;
}

export function columnAt(fields: Field[], name: string | null): number {
  return fields.findIndex((field) => field.name.toLowerCase() === name?.toLowerCase());
}

function statusOf({ name, type }: Field, value: string | null): number | undefined {
  if (value === null) return undefined;
  if (type.json === 'boolean') return value === 't' ? 200 : undefined;
  if (type.json === 'number' && /^[2-5]\d\d$/.test(value)) return Number(value);
  throw new Error(`A login's column ${name} must be a boolean, or an HTTP status as a number.`);
}

/** Undefined for no row, or a status that is false or NULL. */
export function readLoginRow({ fields, rows: [row] }: Table, options: AuthenticationOptions): LoginRow | undefined {
  // A function that returns one record gives NULLs where it finds nobody.
  if (!row || row.every((value) => value === null)) return undefined;
  const { StatusColumnName, SchemeColumnName, BodyColumnName, HashColumnName, ResponseTypeColumnName } = options;
  const special = [StatusColumnName, SchemeColumnName, BodyColumnName, HashColumnName, ResponseTypeColumnName];
  const cell = (name: string | null): string | null | undefined => row[columnAt(fields, name)];
  const statusField = fields[columnAt(fields, StatusColumnName)];
  const status = statusField ? statusOf(statusField, cell(StatusColumnName) ?? null) : 200;
  if (status === undefined) return undefined;
  const claims = fields.flatMap((field, at) =>
    special.some((name) => columnAt([field], name) === 0) ? [] : [[field.name, claimOf(field.type, row[at] ?? null)]],
  );
  return {
    status,
    scheme: cell(SchemeColumnName) || null,
    body: cell(BodyColumnName) ?? null,
    // The setting names a column, or else is the type itself, as its default is.
    contentType:
      cell(ResponseTypeColumnName) ??
      (ResponseTypeColumnName.includes('/') ? ResponseTypeColumnName : 'application/json'),
    hash: cell(HashColumnName),
    claims: Object.fromEntries(claims),
  };
}

/** For a status other than 200. */
export function refusalOf({ status, body, contentType }: LoginRow): Grant {
  if (body === null && status >= 400) throw new Problem(status);
  return { status, headers: { ...NO_STORE, ...(body === null ? {} : { 'content-type': contentType }) }, body };
}

export function schemeOf({ scheme }: LoginRow, schemes: Schemes): Scheme {
  const found = scheme === null ? schemes.default : schemes.named(scheme);
  if (!found) throw new Error(`A login asks for the scheme “${scheme}”, which Auth does not enable.`);
  return found;
}

/** A scheme that answers with tokens has no room for a body. */
export async function grantOf(row: LoginRow, schemes: Schemes, secure: boolean): Promise<Grant> {
  const grant = await schemeOf(row, schemes).grant(row.claims, secure);
  if (grant.body !== null || row.body === null) return grant;
  return { ...grant, headers: { ...grant.headers, 'content-type': row.contentType }, body: row.body };
}
