/** Every function that needs nothing but its arguments. Importing this loads formulajs. */
import type { FormulaFunction } from '../result.ts';
import { nameOf } from './define.ts';
import { INFORMATION } from './information.ts';
import { LOGICAL } from './logical.ts';
import { ROUNDING } from './rounding.ts';
import { TOTALS } from './totals.ts';

const ALL = [TOTALS, ROUNDING, LOGICAL, INFORMATION].flat();

export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map(ALL.map((entry) => [nameOf(entry), entry]));
