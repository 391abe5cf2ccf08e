/** Calculated columns in a format. Excel's property has the text, and ours also what its A1 references mean. */
import { type Column, resultColumn } from '../catalog.ts';
import { addressText } from '../formula/address.ts';
import { tokenize } from '../formula/lexer.ts';
import { type Layout, type WrittenFormula, writtenFormulaSchema } from '../workbook.ts';
import { columnFinder, entry, type Placement, type Properties, placementOf, ROW_NUMBER } from './properties.ts';
import type { XmlElement } from './xml.ts';

const OWN = 'dbedit.Formula';

function calculated(name: string, formula: WrittenFormula): Column {
  return { ...resultColumn(name, { name: 'formula', kind: 'decimal' }), formula, calculated: true };
}

/** Excel counts from the corner of its sheet, and not of the table. */
function fromExcel(text: string, { names, top }: Placement): WrittenFormula {
  const cells = tokenize(text).flatMap((token) =>
    token.type === 'operand' && token.operand.kind === 'cell' ? { ...token, address: token.operand.address } : [],
  );
  if (cells.length === 0) return { text };
  // It is read as if written for the row `top`, so that a reference to the row above has a number.
  const moved = cells.reduceRight((all, { at, text: old, address }) => {
    const row = address.fixedRow ? address.row - top + 1 : address.row;
    return all.slice(0, at) + (row < 1 ? '#REF!' : addressText({ ...address, row })) + all.slice(at + old.length);
  }, text);
  const last = Math.min(Math.max(0, ...names.keys()), Math.max(...cells.map(({ address }) => address.column)));
  return {
    text: moved,
    at: { row: top, columns: Array.from({ length: last }, (_, place) => names.get(place + 1) ?? '') },
  };
}

function ownFormula(json: string | undefined): WrittenFormula | undefined {
  try {
    return json ? writtenFormulaSchema.parse(JSON.parse(json)) : undefined;
  } catch {
    return undefined;
  }
}

export function formulaColumnsOf(groups: ReadonlyMap<string, Properties>, columns: readonly Column[]): Column[] {
  const find = columnFinder(columns);
  return [...groups].flatMap(([name, properties]) => {
    const text = properties.get('Formula');
    const formula = text?.startsWith('=') ? fromExcel(text, placementOf(groups)) : ownFormula(properties.get(OWN));
    return formula && name !== '' && name !== ROW_NUMBER && !find(name) ? calculated(name, formula) : [];
  });
}

export function formulaColumnsIn(layout: Layout, columns: readonly Column[]): Column[] {
  const find = columnFinder(columns);
  return layout.columns.flatMap(({ name, formula }) => (formula && !find(name) ? calculated(name, formula) : []));
}

export function formulaEntry(name: string, formula: WrittenFormula): XmlElement {
  return formula.at ? entry(name, OWN, JSON.stringify(formula)) : entry(name, 'Formula', formula.text);
}
