import { type ParseError, parse, visit } from 'jsonc-parser';
import { DbeditError } from '../../common/errors.ts';
import type { Log } from '../log.ts';
import { isObject, spelling } from './fields.ts';
import { type Settings, settingsSchema } from './schema.ts';
import { syntaxFault } from './syntax.ts';

/** `{NAME}`, `{!NAME}` or `{!NAME:fallback}`, but not a pattern's `\p{L}`. */
const PLACEHOLDER = /(?<!\\[pPx])\{(?:([A-Za-z_]\w*)|!([A-Za-z_]\w*)(?::([^{}]*))?)\}/g;

function pathText(path: readonly PropertyKey[]): string {
  return path.map(String).join('.');
}

/** A name in lower case that is not set may be a parameter, as in a proxy's URL. One in capitals is a slip. */
function withEnvironment(value: unknown, path: PropertyKey[], env: NodeJS.ProcessEnv, faults: string[]): unknown {
  if (Array.isArray(value)) return value.map((item, at) => withEnvironment(item, [...path, at], env, faults));
  if (isObject(value)) {
    const entries = Object.entries(value);
    return Object.fromEntries(entries.map(([key, item]) => [key, withEnvironment(item, [...path, key], env, faults)]));
  }
  if (typeof value !== 'string') return value;
  return value.replace(PLACEHOLDER, (whole, plain?: string, required?: string, fallback?: string) => {
    const name = plain ?? required ?? '';
    const found = (Object.hasOwn(env, name) ? env[name] : undefined) ?? fallback;
    if (found === undefined && (required || name === name.toUpperCase()))
      faults.push(`${pathText(path)} uses {${name}}, which is not set in the environment`);
    return found ?? whole;
  });
}

function dropKey(tree: unknown, [first, ...rest]: PropertyKey[]): void {
  if (typeof tree !== 'object' || tree === null) return;
  const given = String(first);
  const key = Object.hasOwn(tree, given) ? given : spelling(given, Object.keys(tree));
  if (rest.length === 0) Reflect.deleteProperty(tree, key);
  else dropKey(Reflect.get(tree, key), rest);
}

/** The second would silently undo the first, which may be the one that guards something. */
function repeatedKeys(source: string): string[] {
  const seen = new Set<string>();
  const faults: string[] = [];
  visit(source, {
    onObjectProperty(key, _offset, _length, line, _column, parents) {
      const path = [...parents(), key];
      const identity = JSON.stringify(path).toLowerCase();
      if (seen.has(identity)) faults.push(`${pathText(path)} is given a second time, on line ${line + 1}`);
      seen.add(identity);
    },
  });
  return faults;
}

/** No message repeats a value, since it may be a secret. */
export function parseSettings(source: string, file: string, env: NodeJS.ProcessEnv, log: Log): Settings {
  const errors: ParseError[] = [];
  const written: unknown = parse(source, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors[0]) throw new DbeditError('invalid', `${file}, ${syntaxFault(source, errors[0])}`);
  const faults = repeatedKeys(source);
  const tree = withEnvironment(written, [], env, faults);
  for (const issue of settingsSchema.safeParse(tree).error?.issues ?? []) {
    if (issue.code !== 'unrecognized_keys') continue;
    for (const key of issue.keys) {
      log.warn(`${file}: ${pathText([...issue.path, key])} is not a setting of dbedit, and has no effect.`);
      dropKey(tree, [...issue.path, key]);
    }
  }
  const { data, error } = settingsSchema.safeParse(tree);
  if (faults.length === 0) faults.push(...(error?.issues ?? []).map((i) => `${pathText(i.path) || 'It'} ${i.message}`));
  if (!data || faults.length > 0) throw new DbeditError('invalid', faults.map((f) => `${file}: ${f}.`).join('\n'));
  return data;
}
