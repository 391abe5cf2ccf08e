import { expect, test } from 'vitest';
import { DEFAULT, type Input, parseBytes, quoteValue, sameInput, valueText } from '../../../common/values/value.ts';

test('NULL, empty text, empty bytes and the default all differ', () => {
  const inputs: Input[] = [null, '', { hex: '' }, DEFAULT, '00', { hex: '00' }];
  const copies: Input[] = JSON.parse(JSON.stringify(inputs));
  for (const [index, input] of inputs.entries()) {
    expect(copies.map((copy) => sameInput(input, copy))).toEqual(copies.map((_, other) => other === index));
  }
});

test('bytes are read and written as hex', () => {
  expect(['0x0AfF', '\\x0aff', '0x'].map((text) => valueText(parseBytes(text)))).toEqual(['0x0aff', '0x0aff', '0x']);
  for (const text of ['', '0aff', '0xa', '0xzz']) expect(parseBytes(text)).toBeNull();
});

test('messages quote values briefly', () => {
  expect([null, DEFAULT, '', { hex: '0a' }].map(quoteValue)).toEqual(['NULL', 'the default', '“”', '“0x0a”']);
  expect(quoteValue('a'.repeat(99))).toBe(`“${'a'.repeat(60)}…”`);
});
