import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addressText } from '../../../common/formula/address.ts';
import type { Formula } from '../../../common/formula/ast.ts';
import { fieldText } from '../../../common/formula/field-text.ts';
import { parseFormula } from '../../../common/formula/parse.ts';
import { seeded } from '../../support/seeded.ts';
import { SEEDED, textOf } from '../support.ts';

function show(node: Formula): string {
  if (node.kind === 'binary') return `(${show(node.left)} ${node.op} ${show(node.right)})`;
  if (node.kind === 'unary') return `(${node.op} ${show(node.operand)})`;
  if (node.kind === 'call') return `${node.name}<${node.args.map(show).join('|')}>`;
  if (node.kind === 'cell') return addressText(node.address);
  if (node.kind === 'range') return `${addressText(node.from)}..${addressText(node.to)}`;
  if (node.kind === 'array') return `{${node.rows.map((row) => row.map(show)).join(';')}}`;
  return Object.values(node).join(':');
}

function outcome(source: string): string {
  const parsed = parseFormula(source);
  return parsed.ok ? show(parsed.formula).replaceAll('number:', '') : `${parsed.error} @${parsed.at}`;
}

test.each([
  ['=1+2*3&4>=5', '(((1 + (2 * 3)) & 4) >= 5)'],
  ['-2^3^.5e1%', '(((- 2) ^ 3) ^ (% .5e1))'],
  ['if(true,,"a""b")', 'IF<boolean:true|omitted|string:a"b>'],
  ['LOG10($a1:XFD$9)+log10', '(LOG10<$A1..XFD$9> + LOG10)'],
  ['[@Qty]*[@[Unit price]]', '(field:Qty:true * field:Unit price:true)'],
  ["SUM([a'#b], XFE1, #n/a, ROW())", 'SUM<field:a#b:false|name:XFE1|error:#N/A|ROW<>>'],
  ['IQ|LAST!@ES#*50', '(link:IQ:LAST:@ES# * 50)'],
  ['TOS|LAST!IBM+TOS|LAST!A1', '(link:TOS:LAST:IBM + link:TOS:LAST:A1)'],
  ["TOS|'BID_SIZE'!'.SPY140118C180'&TOS|LAST!'B''K/B'", "(link:TOS:BID_SIZE:.SPY140118C180 & link:TOS:LAST:B'K/B)"],
  ['F(Table1[Amount],Table1[@Price],[@Unit price])', 'F<field:Amount:false|field:Price:true|field:Unit price:true>'],
  ['Table1[[#This Row],[Unit price]]*[[#this row], [x]]', '(field:Unit price:true * field:x:true)'],
  ['_xlfn.xlookup(C:C;$E:b;;A1:B2)', 'XLOOKUP<columns:3:3|columns:2:5|omitted|A1..B2>'],
  ['{1,-2;"a",true}', '{1,-2;string:a,boolean:true}'],
  ['{1,2;3}', 'The rows of the array differ in length @6'],
  ['{A1}', 'Expected a number, text, TRUE or FALSE, but found “A1” @1'],
  ['=1+', 'Expected a value, but the formula ends @3'],
  ['(1 2', 'Expected “)”, but found “2” @3'],
  ['A1:5', 'Expected a cell, but found “5” @3'],
  ['1&"a', 'The text has no closing quote @2'],
])('%s', (source, expected) => expect(outcome(source)).toBe(expected));

test('bounds length and depth', () => {
  expect(outcome('1'.repeat(8193))).toContain('longer than');
  for (const piece of ['(', '-', 'F(', '1+']) expect(outcome(`${piece.repeat(4000)}1`)).toContain('levels deep');
});

test('any text gives a tree or a placed error', () => {
  const piece = fc.constantFrom(...'()[]@"\'$:,+-^%&<=># 1.eA{};|!', 'A1', 'IF(', '[@x]', '#REF!');
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 12 }), (source) => {
      const parsed = parseFormula(source);
      if (parsed.ok) expect(parseFormula(`=(${source.replace(/^ *=/, '')})`)).toEqual(parsed);
      else expect(parsed.at).toBeLessThanOrEqual(source.length);
    }),
    seeded(2000),
  );
});

test('a written field parses back to its name', () => {
  expect([fieldText('Price', true), fieldText('Unit price', true), fieldText('Amount', false)]).toEqual([
    '[@Price]',
    '[@[Unit price]]',
    '[Amount]',
  ]);
  fc.assert(
    fc.property(textOf([...'[]#\'@" ,\na1é😀', '#This Row']), fc.boolean(), (name, thisRow) => {
      expect(parseFormula(fieldText(name, thisRow))).toEqual({ ok: true, formula: { kind: 'field', name, thisRow } });
    }),
    SEEDED,
  );
});
