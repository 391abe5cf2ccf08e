/** Matches what a request sends to an endpoint's parameters. */
import { isUtf8 } from 'node:buffer';
import { rowLiteral } from '../../main/db/literals.ts';
import type { DataField } from '../../main/db/publisher.ts';
import { isObject, type JsonObject, parseJson } from '../../main/json.ts';
import { Problem } from '../problem.ts';
import type { Settings } from '../settings/schema.ts';
import type { Conduct } from './annotations/conduct.ts';
import type { Parameter } from './endpoint.ts';
import type { Incoming } from './feature.ts';
import { spreadFields } from './names.ts';
import type { Input, Operation } from './operation.ts';
import { badRequest, fromJson, fromQuery } from './request-values.ts';

const DEEPEST_JSON = 64;

/** A name that a request may send: a parameter, or one field of a composite one. */
interface Slot extends DataField {
  input: Input;
  field?: number;
}

export interface Binding {
  values: Map<string, string | null>;
  /** How many parameters the request left out. Of several overloads, the one with the least is taken. */
  distance: number;
}

export interface Binder {
  /** As a client sees them. */
  parameters: Parameter[];
  /** Throws a `Problem` for a request that does not fit. */
  bind(request: Incoming, pathValues: string[]): Binding;
}

function depthOf(text: string): number {
  let [depth, deepest, inString] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += character === '\\' ? 1 : 0;
    else if (character === '[' || character === '{') deepest = Math.max(deepest, ++depth);
    else if (character === ']' || character === '}') depth--;
  }
  return deepest;
}

/** Decoding would put U+FFFD in place of what it cannot read, and that would be stored. */
function utf8Of(bytes: Buffer, place: string): string {
  if (!isUtf8(bytes)) throw badRequest(`The ${place} is not in UTF-8.`);
  return bytes.toString();
}

function bodyObject({ body }: Incoming, lenient: boolean): JsonObject {
  if (!Buffer.isBuffer(body) || body.length === 0) return {};
  const text = (lenient ? body.toString() : utf8Of(body, 'body')).replace(/^\uFEFF/, '');
  const tooDeep = depthOf(text) > DEEPEST_JSON;
  const json = tooDeep ? undefined : parseJson(text);
  if (isObject(json)) return json;
  if (lenient) return {};
  if (tooDeep) throw badRequest(`The body is nested more than ${DEEPEST_JSON} deep.`);
  const fault = json === undefined ? 'is not valid JSON' : 'is not a JSON object';
  throw badRequest(`The body ${fault}. Send an object with a member for each parameter.`);
}

function pairsOf(text: string): Map<string, string[]> {
  const pairs = new Map<string, string[]>();
  for (const [name, value] of new URLSearchParams(text)) {
    if (!pairs.get(name)?.push(value)) pairs.set(name, [value]);
  }
  return pairs;
}

/** Clients such as curl declare JSON as a form too. */
function formOf({ body, headers }: Incoming): Map<string, string[]> {
  const text = Buffer.isBuffer(body) && /urlencoded/i.test(headers['content-type'] ?? '') ? body.toString() : '';
  return pairsOf(/^\s*\{/.test(text) ? '' : text);
}

function queryOf({ url }: Incoming, lenient: boolean): Map<string, string[]> {
  const start = url.indexOf('?');
  if (start < 0) return new Map();
  for (const [run] of lenient ? [] : url.slice(start).matchAll(/(?:%[89a-f][\da-f])+/gi))
    utf8Of(Buffer.from(run.replaceAll('%', ''), 'hex'), 'query string');
  return pairsOf(url.slice(start + 1));
}

export function binderOf(
  { inputs, subject }: Operation,
  conduct: Conduct,
  stages: { supplied: string[]; relays: boolean },
  options: Settings['NpgsqlRest'],
): Binder {
  const isRoutine = subject.source === 'function' || subject.source === 'procedure';
  const fieldSlots = (input: Input): Slot[] =>
    (isRoutine ? spreadFields(input, options) : []).map((spread, field) => ({ ...spread, input, field }));
  const slotsOf = (input: Input): Slot[] => [...fieldSlots(input), { ...input, input }];
  const open = inputs.filter(({ name }) => !stages.supplied.includes(name));
  const dropped = new Set(
    inputs
      .filter((input) => !open.includes(input))
      .flatMap(slotsOf)
      .flatMap(({ name, wireName }) => [name, wireName]),
  );
  const slots = new Map(open.flatMap(slotsOf).map((slot) => [slot.wireName, slot]));
  const inPath = [...conduct.path.matchAll(/\{([^}]+)\}/g)].map(([, name = '']) => slots.get(name));
  const { parametersIn, queryNull } = conduct;
  const bodyInput = open.find((input) => input === conduct.bodyInput);
  const missingIsNull = stages.relays || (isRoutine && parametersIn === 'query');
  const parameters = open.flatMap((input): Parameter[] => {
    const fields = input === bodyInput ? [] : fieldSlots(input);
    return (fields.length > 0 ? fields : [input]).map(({ name, wireName, type }) => ({
      name,
      wireName,
      type,
      optional: input.optional,
    }));
  });
  const advice = `It takes ${parameters.map(({ wireName }) => wireName).join(', ') || 'none'}${
    parameters.length === 0 ? '' : parametersIn === 'query' ? ' in the query string' : ' in a JSON body'
  }.`;
  const notFound = (fault: string): Problem => new Problem(404, undefined, { detail: `${fault} ${advice}` });
  /** A parameter that is sent only where it is not read. The call must not go ahead with its default. */
  const misplacedIn = (request: Incoming, values: Binding['values']): string | undefined => {
    if (conduct.bodyInput) return undefined;
    const names = parametersIn === 'body' ? [...queryOf(request, true).keys()] : Object.keys(bodyObject(request, true));
    return names.find((name) => {
      const slot = slots.get(name);
      return slot && !values.has(slot.input.name);
    });
  };

  return {
    parameters,
    bind(request, pathValues) {
      const lenient = stages.relays || request.depth > 0;
      const values = new Map<string, string | null>();
      let rows: Map<Input, (string | null)[]> | undefined;
      const queried = new Map<Slot, string | null>();
      let distance = 0;
      const slotFor = (name: string): Slot | undefined => {
        const slot = slots.get(name);
        if (slot || dropped.has(name)) return slot;
        if (!lenient) throw notFound(`This endpoint has no parameter “${name.slice(0, 100)}”.`);
        distance += 2 ** 20;
        return undefined;
      };
      const take = ({ input, field }: Slot, value: string | null): void => {
        if (field !== undefined) {
          rows ??= new Map();
          const cells = rows.get(input) ?? (input.type.fields ?? []).map(() => null);
          cells[field] = value;
          rows.set(input, cells);
          values.set(input.name, rowLiteral(cells));
        } else values.set(input.name, value);
      };
      if (parametersIn === 'query' || lenient) {
        for (const [name, texts] of queryOf(request, stages.relays)) {
          const slot = slotFor(name);
          if (!slot) continue;
          const value = fromQuery(texts, slot.type, name, queryNull);
          if (stages.relays) queried.set(slot, value);
          take(slot, value);
        }
      }
      const takeFromBody = (name: string, read: (slot: Slot) => string | null): void => {
        const slot = slotFor(name);
        if (!slot) return;
        if (request.offered && !request.offered.includes(slot.input.wireName))
          throw badRequest(`The endpoint that was called does not offer ${name} in its body, so cannot pass it on.`);
        const value = read(slot);
        // An upstream gets both, and might read the one that was not validated, and is in no cache key.
        if (stages.relays && queried.has(slot) && queried.get(slot) !== value)
          throw badRequest(`${name} has one value in the query string and another in the body.`);
        take(slot, value);
      };
      if (parametersIn === 'body') {
        for (const [name, json] of Object.entries(bodyObject(request, stages.relays)))
          takeFromBody(name, ({ type }) => fromJson(json, type, name));
        for (const [name, texts] of stages.relays && slots.size > 0 ? formOf(request) : [])
          takeFromBody(name, ({ type }) => fromQuery(texts, type, name, queryNull));
      } else if (bodyInput && Buffer.isBuffer(request.body) && request.body.length > 0) {
        const isBytes = bodyInput.type.column.kind === 'bytes';
        values.set(bodyInput.name, isBytes ? `\\x${request.body.toString('hex')}` : utf8Of(request.body, 'body'));
      }
      for (const [at, slot] of inPath.entries()) {
        if (slot) take(slot, fromQuery([pathValues[at] ?? ''], slot.type, slot.wireName, queryNull));
      }
      const misplaced = lenient ? undefined : misplacedIn(request, values);
      for (const input of open) {
        if (values.has(input.name)) continue;
        distance += input.optional ? 1 : 2 ** 10;
        if (input.optional) continue;
        if (!missingIsNull) throw notFound(`The parameter ${input.wireName} is missing.`);
        values.set(input.name, null);
      }
      if (misplaced)
        throw badRequest(`${misplaced} is in the ${parametersIn === 'body' ? 'query string' : 'body'}. ${advice}`);
      return { values, distance };
    },
  };
}
