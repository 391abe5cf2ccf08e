import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseExactJson } from '../../../main/feeds/websocket/exact-json.ts';
import { seeded } from '../../support/seeded.ts';

test.each([
  ['{"a":1.50,"b\\"7":[-0,12345678901234567890123]}', { a: '1.50', 'b"7': ['-0', '12345678901234567890123'] }],
  ['[1e3,"1e3",2.50,1e999,true]', ['1000', '1e3', '2.50', '1e999', true]],
])('%s keeps its digits', (text, value) => expect(parseExactJson(text)).toEqual(value));

function takes(parse: (text: string) => unknown, text: string): boolean {
  try {
    parse(text);
    return true;
  } catch {
    return false;
  }
}

test.each(['{1:2}', '{12 :2}', '[01]', '[1.]', '[-]', '[1 2]', '["a,1]', '"\\1"'])('%s is refused', (text) =>
  expect(takes(parseExactJson, text)).toBe(false),
);

test('it takes just the texts that are JSON', () => {
  const text = fc.string({ unit: fc.constantFrom(...'[]{}:,"\\ 01-.e', '"a"', '12', '{"a":', 'null'), maxLength: 9 });
  const agrees = (given: string) => takes(parseExactJson, given) === takes(JSON.parse, given);
  fc.assert(fc.property(text, agrees), seeded(5000));
});

test.each(['"', '"\\', '1', ' ', '"a",', '1 '])('a million of %j take linear time', (piece) =>
  expect(takes(parseExactJson, `[${piece.repeat(1e6)}:`)).toBe(false),
);

test('a message as long as may be, of nothing but strings, is read', () =>
  expect(parseExactJson(`[${'"",'.repeat(1.39e6)}7]`)).toHaveProperty('1390000', '7'));
