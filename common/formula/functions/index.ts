/** Every function that needs nothing but its arguments. Importing this loads formulajs. */
import type { FormulaFunction } from '../result.ts';
import { CONDITIONAL } from './conditional.ts';
import { CONVERSIONS } from './conversions.ts';
import { DATES } from './dates.ts';
import { nameOf } from './define.ts';
import { FINANCIAL } from './financial.ts';
import { INFORMATION } from './information.ts';
import { LOGICAL } from './logical.ts';
import { LOOKUP } from './lookup.ts';
import { MATHEMATICS } from './mathematics.ts';
import { PERIODS } from './periods.ts';
import { RANKS } from './ranks.ts';
import { ROUNDING } from './rounding.ts';
import { STATISTICS } from './statistics.ts';
import { TEXTS } from './text.ts';
import { TOTALS } from './totals.ts';

const ALL = [
  TOTALS,
  CONDITIONAL,
  ROUNDING,
  MATHEMATICS,
  RANKS,
  STATISTICS,
  FINANCIAL,
  LOGICAL,
  INFORMATION,
  LOOKUP,
  TEXTS,
  CONVERSIONS,
  DATES,
  PERIODS,
].flat();

export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map(ALL.map((entry) => [nameOf(entry), entry]));
