/** Keeps the formulas typed into cells in step with the calculated columns that they read. */
import { calculatorOf } from '../../common/calc/attached.ts';
import { formulaEntry } from '../../common/calc/entry.ts';
import { fieldText } from '../../common/formula/field-text.ts';
import { type Token, tokenize } from '../../common/formula/lexer.ts';
import { sameName } from '../../common/names.ts';
import type { WrittenFormula } from '../../common/workbook.ts';
import type { Sheet } from '../sheet/sheet.ts';

function fieldsNaming(text: string, name: string): (Token & { thisRow: boolean })[] {
  return tokenize(text).flatMap((token) =>
    token.type === 'operand' && token.operand.kind === 'field' && sameName(token.operand.name, name)
      ? { ...token, thisRow: token.operand.thisRow }
      : [],
  );
}

export function renamedIn({ text, at }: WrittenFormula, from: string, to: string): WrittenFormula {
  return {
    text: fieldsNaming(text, from).reduceRight(
      (all, field) => all.slice(0, field.at) + fieldText(to, field.thisRow) + all.slice(field.at + field.text.length),
      text,
    ),
    at: at && { ...at, columns: at.columns.map((name) => (name === from ? to : name)) },
  };
}

function mayRead({ text, at }: WrittenFormula, names: Set<string>): boolean {
  return [...names].some((name) => at?.columns.includes(name) || fieldsNaming(text, name).length > 0);
}

/** Enters them again after the column `from` was added, changed or removed. `to` is its name now. */
export function renewReaders(sheet: Sheet, from: string, to = from): void {
  if (sheet.editCount === 0) return;
  void sheet.edit(function* ({ data }, draft) {
    const changed = new Set([from, to]);
    for (let size = 0; size < changed.size; ) {
      size = changed.size;
      for (const { name, formula } of data.columns) if (formula && mayRead(formula, changed)) changed.add(name);
    }
    for (const [count, [row, { op, cells }]] of [...data.log.rows].entries()) {
      if (count % 200 === 199) yield;
      for (const name of op === 'delete' ? [] : cells.keys()) {
        const column = data.column(name);
        const found = column && calculatorOf(data)?.formulas.at(row, column);
        if (column && found?.from === 'typed' && !found.isAdrift && mayRead(found.written, changed))
          draft.set(row, column, formulaEntry({ data }, renamedIn(found.written, from, to)));
      }
    }
    return undefined;
  }, 'Calculating');
}
