/** `@param`, which renames, retypes or gives a default, and `@define_param`. */
import type { DataType, Publisher } from '../../../main/db/publisher.ts';
import { type Input, invalid } from '../operation.ts';
import { parameterNamed } from '../parameter-named.ts';
import { type Comment, textsOf } from './comment.ts';

const NAME = /^[\p{L}_][\p{L}\d_$]*$/u;
const FILLED = /^(\S+)\s+is\s+(?:hash\s+of|upload\s+metadata)\b/i;

/** The parameter that such a `@param` asks the server to fill. */
export function filledBy(text: string): string | undefined {
  return FILLED.exec(text)?.[1];
}

export async function typeNamed(name: string, publisher: Publisher): Promise<DataType> {
  const type = await publisher.type(name);
  if (!type) throw invalid(`“${name}” is not a type in this database. Check its name and schema.`);
  return type;
}

function splitDefault(text: string): { words: string[]; fallback?: string | null } {
  const [, before = text, value] = /^(.*?)(?:\s+default(?:\s+|$)|\s*=\s*)(.*)$/i.exec(text) ?? [];
  const words = before.split(/\s+/);
  if (value === undefined) return { words };
  const quoted = /^'(.*)'$/.exec(value)?.[1]?.replaceAll("''", "'");
  return { words, fallback: quoted ?? (/^(?:null)?$/i.test(value) ? null : value) };
}

/** Changes the inputs in place, and adds the defined ones. Resolves with those that were given a type. */
export async function applyParams(inputs: Input[], comment: Comment, publisher: Publisher): Promise<Set<Input>> {
  const typed = new Set<Input>();
  for (const text of textsOf(comment, 'define_param')) {
    const { words, fallback } = splitDefault(text);
    const [name = '', ...type] = words;
    if (!NAME.test(name))
      throw invalid('@define_param takes a name and perhaps a type, as in “@define_param format text”.');
    inputs.push({
      name,
      wireName: name,
      type: await typeNamed(type.join(' ') || 'text', publisher),
      optional: true,
      fallback,
    });
  }
  for (const text of textsOf(comment, 'param')) {
    if (filledBy(text)) continue;
    const { words, fallback } = splitDefault(text);
    const [target = '', ...rest] = words;
    const input = parameterNamed(inputs, target.replace(/^:/, ''));
    if (!input) throw invalid(`@param names “${target}”, which is not one of its parameters.`);
    const retypes = /^type is /i.test(rest.join(' '));
    const [name, ...type] = retypes
      ? [undefined, ...rest.slice(2)]
      : target.startsWith(':')
        ? [undefined, ...rest]
        : rest.slice(rest[0]?.toLowerCase() === 'is' ? 1 : 0);
    if (name !== undefined) {
      if (!NAME.test(name)) throw invalid(`@param cannot rename ${target} to “${name}”. Use letters, digits and _.`);
      // A name in SQL stays, since the server may fill the parameter by it.
      if (input.name.startsWith('$')) input.name = name;
      input.wireName = name;
    }
    if (type.length > 0) {
      input.type = await typeNamed(type.join(' '), publisher);
      typed.add(input);
    }
    if (fallback !== undefined) Object.assign(input, { fallback, optional: true });
  }
  const twin = inputs.find((a, at) => inputs.slice(0, at).some((b) => a.name === b.name || a.wireName === b.wireName));
  if (twin) throw invalid(`Two of its parameters are called “${twin.wireName}”. Rename one with @param.`);
  return typed;
}
