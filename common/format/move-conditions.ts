/** Rewrites conditional formats for a new column order, so that they cover and read the same columns. */
import { addressText } from '../formula/address.ts';
import { tokenize } from '../formula/lexer.ts';
import { MAX_FORMULA_LENGTH } from '../formula/parse.ts';
import { type ConditionalFormat, conditionalFormats } from './conditional-formats.ts';
import { entry, type Placement } from './properties.ts';
import type { XmlElement } from './xml.ts';

/** The new sheet column of an old one; null for a place outside the table that the table now covers. */
export type Move = (column: number) => number | null;

interface Run {
  /** The old sheet column of its first cell. */
  source: number;
  from: number;
  to: number;
}

const FORMULA = /^Formula[12]$/;
const EXTENT = /^(?:AppliesTo\.Address|AppliesToTable|ColumnsCount)$/;

export function cellText(column: number, row: number): string {
  return addressText({ column, row, fixedColumn: true, fixedRow: true });
}

/** Only references change. Relative ones go `shift` columns to the right before the move, and `onward` after it. */
export function moveFormula(formula: string, move: Move, shift = 0, onward = 0): string {
  if (formula.length > MAX_FORMULA_LENGTH) return formula;
  let [text, end] = ['', 0];
  for (const token of tokenize(formula)) {
    if (token.type !== 'operand' || token.operand.kind !== 'cell' || formula[token.at - 1] === '!') continue;
    const { address } = token.operand;
    const column = move(address.column + (address.fixedColumn ? 0 : shift));
    const moved =
      column === null ? '#REF!' : addressText({ ...address, column: column + (address.fixedColumn ? 0 : onward) });
    text += formula.slice(end, token.at) + moved;
    end = token.at + token.text.length;
  }
  return text + formula.slice(end);
}

export function moveConditions(entries: XmlElement[], before: Placement, after: Placement, move: Move): XmlElement[] {
  const counts = new Map<string, number>();
  const numbered = (name: string, elements: XmlElement[]): XmlElement[] => {
    const number = (counts.get(name) ?? 0) + 1;
    counts.set(name, number);
    return elements.map((element) => ({
      ...element,
      attributes: {
        ...element.attributes,
        name,
        property: `FormatConditions(${number}).${element.attributes.property}`,
      },
    }));
  };
  return conditionalFormats(entries, before).flatMap((format) => {
    if (before.names.size === 0) return numbered(format.owner, format.entries);
    const runs = runsOf(format, move);
    const whole = format.wholeTable && runs.length === 1;
    return runs.flatMap(({ source, from, to }) => {
      const last = whole ? after.left + after.names.size - 1 : to;
      const extent = [entry('', 'AppliesTo.Address', `${cellText(from, format.top)}:${cellText(last, format.bottom)}`)];
      if (whole) extent.unshift(entry('', 'AppliesToTable', true));
      else if (to > from) extent.unshift(entry('', 'ColumnsCount', to - from + 1));
      const rest = format.entries
        .filter(({ attributes }) => !EXTENT.test(attributes.property ?? ''))
        .map((element) => {
          const { property = '', value = '' } = element.attributes;
          return FORMULA.test(property) ? entry('', property, moveFormula(value, move, source - format.left)) : element;
        });
      return numbered(after.names.get(from) ?? format.owner, [...extent, ...rest]);
    });
  });
}

/** Splits a range where its columns are no longer neighbours, or no longer share one formula. */
function runsOf({ targets, properties, left }: ConditionalFormat, move: Move): Run[] {
  const formulas = [...properties].filter(([property]) => FORMULA.test(property)).map(([, formula]) => formula);
  const places = targets.map((source) => ({ source, at: move(source) ?? source })).sort((a, b) => a.at - b.at);
  const runs: Run[] = [];
  for (const { source, at } of places) {
    const run = runs.at(-1);
    const continues =
      run?.to === at - 1 &&
      formulas.every(
        (formula) =>
          moveFormula(formula, move, run.source - left, at - run.from) === moveFormula(formula, move, source - left),
      );
    if (continues) run.to = at;
    else runs.push({ source, from: at, to: at });
  }
  return runs;
}
