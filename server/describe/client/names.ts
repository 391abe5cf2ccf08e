/** Names in the generated code. Whatever the database calls a thing, its name here is an identifier. */
import { words } from '../../../common/sql/keywords.ts';
import { claimName, type Operation } from '../operations.ts';
import type { ClientOptions } from '../settings.ts';

/** JavaScript's own words, and the names that the generated code relies on. */
const TAKEN = words(`
  arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public
  return static super switch this throw true try typeof undefined var void while with yield then exports require
  fetch encodeURIComponent request response baseUrl parseQuery parseUrl parseRequest
  pickMembers pathPart toJson fromJson readValue readError`);

function camelCase(text: string): string {
  // Older compilers know no letters beyond these planes.
  const parts = text.normalize('NFC').match(/(?:(?=[\0-\uffff])(?=\p{ID_Continue})[\p{L}\p{Nd}])+/gu) ?? [];
  return parts
    .map((part, at) => (at === 0 ? part.replace(/^./u, (first) => first.toLowerCase()) : capital(part)))
    .join('');
}

export function capital(name: string): string {
  return name.replace(/^./u, (first) => first.toUpperCase());
}

export function moduleName(text: string): string {
  return camelCase(text) || 'module';
}

export function stringCode(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (found) => `\\u${found.charCodeAt(0).toString(16)}`);
}

export function keyCode(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : stringCode(name);
}

/** A table's variant is named only where its method has several. */
function routineNames(all: Operation[]): (operation: Operation) => string {
  const keyOf = ({ endpoint }: Operation): string => `${endpoint.method} ${endpoint.label}`;
  const counts = new Map<string, number>();
  for (const each of all) if (!each.suffix) counts.set(keyOf(each), (counts.get(keyOf(each)) ?? 0) + 1);
  return (operation) => {
    const { endpoint, suffix = '' } = operation;
    if (!endpoint.operation) return `${endpoint.name} ${suffix}`;
    const variant = counts.get(keyOf(operation)) === 1 ? '' : endpoint.operation.replace(/^[a-z]+/, '');
    return `${endpoint.name} ${endpoint.method.toLowerCase()} ${variant} ${suffix}`;
  };
}

function pathName({ endpoint, path }: Operation, prefix: string): string {
  const own = path.startsWith(`${prefix}/`) ? path.slice(prefix.length) : path;
  return `${own} ${endpoint.operation ? endpoint.method.toLowerCase() : ''}`;
}

/** For the operations of one file. Where two schemas share a name, each puts its own in front. */
export function functionNames(all: Operation[], options: ClientOptions, prefix: string): Map<Operation, string> {
  const ownName = routineNames(all);
  const schemasByName = new Map<string, Set<string>>();
  const wanted = all.map((operation) => {
    const name = camelCase(options.UseRoutineNameInsteadOfEndpoint ? ownName(operation) : pathName(operation, prefix));
    schemasByName.set(name, (schemasByName.get(name) ?? new Set()).add(operation.schema));
    return { operation, name };
  });
  const taken = new Set<string>();
  return new Map(
    wanted.map(({ operation, name }) => {
      const isQualified = options.IncludeSchemaInNames || (schemasByName.get(name)?.size ?? 0) > 1;
      const full = isQualified ? camelCase(`${operation.schema} ${name}`) : name;
      const isUsable = /^\p{L}/u.test(full) && !TAKEN.has(full) && !(options.ExportUrls && TAKEN.has(`${full}Url`));
      const own = claimName(isUsable ? full : `call${capital(full)}`, taken, options.ExportUrls ? ['', 'Url'] : ['']);
      return [operation, own];
    }),
  );
}
