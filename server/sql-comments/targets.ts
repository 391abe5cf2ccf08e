/** The servers that may stand behind nginx. */
import { defaultPath, wireNameOf } from '../rest/names.ts';
import type { Settings } from '../settings/schema.ts';
import type { Operation } from './operations.ts';
import type { QualifiedName } from './sql-text.ts';

export interface Target {
  path(routine: QualifiedName): string;
  parameter(name: string): string;
  /** Why a request that follows the document would fail there. */
  caveat(operation: Operation): string | undefined;
}

export const POSTGREST: Target = {
  path: ({ name }) => `/rpc/${name}`,
  parameter: (name) => name,
  caveat({ method, arguments: given }) {
    if (method === 'GET' || method === 'HEAD') return undefined;
    if (method !== 'POST') return `PostgREST calls a function by GET or POST, not by ${method}.`;
    if (given.every((argument) => argument.in === 'body')) return undefined;
    return "PostgREST reads a POST's arguments from its body, not from its path or query.";
  },
};

export function dbeditTarget({ NpgsqlRest: naming }: Settings): Target {
  const parameter = (name: string): string => wireNameOf(name, naming);
  return {
    path: ({ schema, name }) => defaultPath(schema, name, naming),
    parameter,
    caveat({ method, path, arguments: given }) {
      const renamed = given.find(({ name, in: place }) => place !== 'path' && parameter(name) !== name)?.name;
      if (renamed) {
        const advice = 'Rename it, or pass --config with "CamelCaseNames": false.';
        return `dbedit serve knows ${renamed} as ${parameter(renamed)}. ${advice}`;
      }
      const inBody = given.filter((argument) => argument.in === 'body');
      if (inBody.length === 0 || inBody.length === given.length) return undefined;
      return `dbedit serve reads a body or a query, not both. Comment the function with "HTTP ${method} ${path}" instead.`;
    },
  };
}
