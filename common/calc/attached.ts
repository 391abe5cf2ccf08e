import type { SheetData } from '../sheet/sheet-data.ts';
import type { Calculator } from './calculator.ts';

const calculators = new WeakMap<SheetData, Calculator>();

/** From now on the cells show their formulas' results. */
export function attachCalculator(data: SheetData, calculator: Calculator): void {
  data.results = calculator;
  calculators.set(data, calculator);
}

export function calculatorOf(data: SheetData): Calculator | undefined {
  return calculators.get(data);
}
