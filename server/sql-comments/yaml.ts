import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Scalar as YamlScalar } from 'yaml';
import { fault, mapNode, type Node, type Place, type Scalar, textNode } from './tree.ts';

const MAX_VALUES = 100_000;
const MAX_DEPTH = 100;

function scalarOf({ value, source = '' }: YamlScalar, at: Place): Scalar {
  if (typeof value === 'string') return textNode(at, value);
  const exact = (json: string): Scalar => ({ kind: 'scalar', at, text: source, json });
  if (value === null || typeof value === 'boolean' || typeof value === 'bigint') return exact(String(value));
  const decimal = typeof value === 'number' && /^(?:\+|(-))?0*(\d*)(?:\.(\d*))?(e[+-]?\d+)?$/i.exec(source);
  if (!decimal) return textNode(at, source);
  const [, sign = '', whole, fraction, exponent = ''] = decimal;
  return exact(`${sign}${whole || 0}${fraction ? `.${fraction}` : ''}${exponent}`);
}

/** `start` is the place of the text's first line. */
export function readYaml(text: string, start: Place): Node {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, intAsBigInt: true, prettyErrors: false });
  const placeOf = (offset: number): Place => ({ ...start, line: start.line + lineCounter.linePos(offset).line - 1 });
  const [error] = document.errors;
  if (error) throw fault(placeOf(error.pos[0]), `The YAML cannot be read. ${error.message}.`);
  let values = 0;

  /** A member of a map stands where its key does. */
  function convert(source: unknown, at: Place, depth: number): Node {
    if (++values > MAX_VALUES || depth > MAX_DEPTH)
      throw fault(at, `With its aliases, a comment may hold 100,000 values, ${MAX_DEPTH} deep. Use $ref instead.`);
    const placed = (node: unknown): Place => (isNode(node) && node.range ? placeOf(node.range[0]) : at);
    if (isAlias(source)) {
      const anchored = source.resolve(document);
      if (!anchored)
        throw fault(at, `The alias *${source.source} has no anchor. Put text that starts with * in quotes.`);
      return convert(anchored, at, depth + 1);
    }
    if (isSeq(source)) return { kind: 'list', at, items: source.items.map((i) => convert(i, placed(i), depth + 1)) };
    if (!isMap(source)) return isScalar(source) ? scalarOf(source, at) : { kind: 'scalar', at, text: '', json: 'null' };
    const map = mapNode(at);
    for (const pair of source.items) {
      const key = convert(pair.key, placed(pair.key), depth + 1);
      if (key.kind !== 'scalar') throw fault(key.at, 'A key must be text. Put it in quotes.');
      const value = convert(pair.value, key.at, depth + 1);
      if (key.text !== '<<') map.entries.set(key.text, value);
      else {
        const inherited = (value.kind === 'list' ? value.items : [value]).flatMap((base) => {
          if (base.kind !== 'map') throw fault(key.at, '<< must name a map, such as *base.');
          return [...base.entries];
        });
        for (const [name, member] of inherited) if (!map.entries.has(name)) map.entries.set(name, member);
      }
    }
    return map;
  }
  return convert(document.contents, start, 0);
}
