/** Which files the client has, and what stands in each. */
import { posix } from 'node:path';
import type { Settings } from '../../settings/schema.ts';
import { clientNotes } from '../feature.ts';
import type { Operation } from '../operations.ts';
import type { ClientOptions } from '../settings.ts';
import { Functions } from './functions.ts';
import { HELPERS, type Helper, helperCode } from './helpers.ts';
import { functionNames, moduleName, stringCode } from './names.ts';
import { Types } from './types.ts';

type File = [path: string, text: string];

function isSkipped({ endpoint, schema, path }: Operation, options: ClientOptions): boolean {
  return (
    clientNotes(endpoint).skipped ||
    options.SkipSchemas.includes(schema) ||
    options.SkipRoutineNames.includes(endpoint.name) ||
    options.SkipPaths.some((skipped) => [path, endpoint.path].includes(skipped))
  );
}

function fileText(options: ClientOptions, parts: string[]): string {
  const header = options.HeaderLines.map((line) => `${line.replaceAll('{0}', new Date().toISOString())}\n`);
  return `${header.join('')}${parts.filter(Boolean).join('\n\n')}\n`;
}

function moduleFiles(path: string, operations: Operation[], settings: Settings, url: string): File[] {
  const { ClientCodeGen: options, UrlPathPrefix } = settings.NpgsqlRest;
  const typed = !options.SkipTypes;
  const types = new Types(options);
  const functions = new Functions(options, types);
  const code = [...functionNames(operations, options, `/${(UrlPathPrefix ?? '').replace(/^\/|\/$/g, '')}`)]
    .filter(([, name]) => !options.SkipFunctionNames.includes(name))
    .map(([operation, name]) => functions.write(operation, name));
  if (code.length === 0) return [];

  const imports = [...options.CustomImports];
  const importOf = (name: string, from: string): string => `import { ${name} } from ${stringCode(from)};`;
  if (options.ImportBaseUrlFrom) imports.push(importOf('baseUrl', options.ImportBaseUrlFrom));
  if (options.ImportParseQueryFrom && functions.helpers.delete('parseQuery'))
    imports.push(importOf('parseQuery', options.ImportParseQueryFrom));
  const host = options.IncludeHost ? (options.CustomHost ?? url).replace(/\/$/, '') : '';
  const baseUrl = options.ImportBaseUrlFrom ? '' : `const baseUrl = ${stringCode(host)};`;
  const helpers = (Object.keys(HELPERS) as Helper[]).filter((name) => functions.helpers.has(name));
  const { ErrorTypeName, ResultTypeName } = options;
  const aliases = [
    `type ${ErrorTypeName} = ${options.ErrorType};`,
    `type ${ResultTypeName}<T> = { status: number; response: T; error: ${ErrorTypeName} | undefined };`,
  ].map((alias) => (options.ExportTypes ? `export ${alias}` : alias));

  const files: File[] = [];
  const stem = path.replace(/\.[jt]s$/, '');
  const isSplit = typed && options.CreateSeparateTypeFile && types.declarations.length > 0;
  if (isSplit) {
    files.push([`${stem}Types${options.ExportTypes ? '' : '.d'}.ts`, fileText(options, types.declarations)]);
    const from = `./${posix.basename(stem.replaceAll('\\', '/'))}Types`;
    const used = [...types.names].filter((name) => functions.typeNames.has(name));
    if (!options.ExportTypes) imports.unshift(`/// <reference path=${stringCode(`${from}.d.ts`)} />`);
    else imports.push(`import type { ${used.join(', ')} } from ${stringCode(`${from}.js`)};`);
  }
  const text = fileText(options, [
    imports.join('\n'),
    baseUrl,
    typed && functions.wrapsResults ? aliases.join('\n') : '',
    ...(typed && !isSplit ? types.declarations : []),
    ...code,
    ...helpers.map((name) => helperCode(name, typed)),
  ]);
  return [[typed ? path : path.replace(/\.ts$/, '.js'), text], ...files];
}

/** `{0}` in the pattern is a module's name, which holds only letters and digits. */
export function clientFiles(operations: Operation[], settings: Settings, pattern: string, url: string): File[] {
  const options = settings.NpgsqlRest.ClientCodeGen;
  const modules = new Map<string, { path: string; members: Operation[] }>();
  for (const operation of operations) {
    if (isSkipped(operation, options)) continue;
    const name = clientNotes(operation.endpoint).module ?? (options.BySchema ? operation.schema : 'public');
    const path = pattern.replaceAll('{0}', moduleName(name));
    // On some systems, two names that differ only in case are one file.
    const found = modules.get(path.toLowerCase()) ?? { path, members: [] };
    found.members.push(operation);
    modules.set(path.toLowerCase(), found);
  }
  return [...modules.values()].flatMap(({ path, members }) => moduleFiles(path, members, settings, url));
}
