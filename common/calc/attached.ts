import type { SheetData } from '../sheet/sheet-data.ts';
import type { Calculator } from './calculator.ts';

/** From now on the cells show their formulas' results. */
export function attachCalculator(data: SheetData, calculator: Calculator): void {
  data.results = calculator;
}

/** The data knows only the part of its calculator that it reads, since the calculator rests on the data. */
export function calculatorOf(data: SheetData): Calculator | undefined {
  return data.results as Calculator | undefined;
}
