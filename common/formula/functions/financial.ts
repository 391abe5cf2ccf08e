/** Loans, returns and depreciation, in binary floating point. */
import * as library from '@formulajs/formulajs';
import { fromDouble } from '../numbers.ts';
import { ErrorValue, type FormulaFunction, type Scalar } from '../result.ts';
import { DOUBLE, define, optional, refined, variadic, WHOLE, within } from './define.ts';
import { adapt, callLibrary, unfit } from './library.ts';
import { DOUBLES, numbersIn } from './ranges.ts';

/** The library steps through every period. */
const PERIOD = within(1, 12_000, '#NUM!');
const AMOUNT = optional(DOUBLE, 0);
const AT_START = refined(AMOUNT, (type) => Number(type !== 0));
const GUESS = optional(DOUBLE, 0.1);

function annuity(signature: string, about: string, call: (...args: number[]) => unknown): FormulaFunction {
  return adapt(signature, about, 'number', [DOUBLE, DOUBLE, DOUBLE, AMOUNT, AT_START], call);
}

function partOfPayment(name: string, about: string, call: (...args: number[]) => unknown): FormulaFunction {
  const signature = `${name}(rate, period, periods, present, [future], [at_start])`;
  return adapt(
    signature,
    about,
    'number',
    [DOUBLE, DOUBLE, DOUBLE, DOUBLE, AMOUNT, AT_START],
    call,
    (_, period, periods) => period >= 1 && period <= periods,
  );
}

function overPeriods(name: string, about: string, call: (...args: number[]) => unknown): FormulaFunction {
  const signature = `${name}(rate, periods, present, first, last, at_start)`;
  return adapt(
    signature,
    about,
    'number',
    [DOUBLE, DOUBLE, DOUBLE, PERIOD, PERIOD, WHOLE],
    call,
    (_rate, periods, _present, _first, last) => last <= periods,
  );
}

/** The library gives its last try when it finds no rate, so the answer is checked. */
function rate(periods: number, payment: number, present: number, future: number, atStart: number, guess: number) {
  const found = Number(library.RATE(periods, payment, present, future, atStart, guess));
  const miss = Number(library.PV(found, periods, payment, future, atStart)) - present;
  return Math.abs(miss) <= 1e-7 * (Math.abs(present) + Math.abs(payment) + Math.abs(future)) ? found : Number.NaN;
}

function worth(flows: readonly number[], times: readonly number[], growth: number): number {
  return flows.reduce((sum, flow, index) => sum + flow * Math.exp(-growth * (times[index] ?? 0)), 0);
}

/** Widens from the guess until the worth changes sign, then halves. The library's searches may never end. */
function rateOfReturn(name: string, flows: readonly number[], times: readonly number[], guess: number): Scalar {
  if (guess <= -1 || !flows.some((flow) => flow > 0) || !flows.some((flow) => flow < 0)) return unfit(name);
  const signAt = (growth: number): number => Math.sign(worth(flows, times, growth));
  let near = Math.log1p(guess);
  const sign = signAt(near);
  if (sign === 0) return fromDouble(guess);
  for (let reach = 0.01; reach < 50; reach *= 1.5) {
    let far = [near + reach, near - reach].find((growth) => signAt(growth) * sign <= 0);
    if (far === undefined) continue;
    for (let step = 0; step < 64; step++) {
      const middle: number = (near + far) / 2;
      if (signAt(middle) === sign) near = middle;
      else far = middle;
    }
    return fromDouble(Math.abs(far) < 1e-14 ? 0 : Math.expm1(far));
  }
  return unfit(name);
}

function yearsOf(flows: readonly number[], days: readonly number[]): number[] | undefined {
  const first = Math.floor(days[0] ?? 0);
  const fits = days.length === flows.length && days.every((day) => day >= first);
  return fits ? days.map((day) => (Math.floor(day) - first) / 365) : undefined;
}

/** The library's MIRR moves each flow to the wrong period unless all payments come first. */
function modifiedReturn(flows: readonly number[], financing: number, reinvesting: number): Scalar {
  const times = [...flows.keys()];
  const paid = worth(
    flows.map((flow) => Math.max(0, -flow)),
    times,
    Math.log1p(financing),
  );
  const earned = worth(
    flows.map((flow) => Math.max(0, flow)),
    times,
    Math.log1p(reinvesting),
  );
  if (paid === 0 || earned === 0) return unfit('MIRR', '#DIV/0!');
  return fromDouble((earned / paid) ** (1 / (flows.length - 1)) * (1 + reinvesting) - 1);
}

export const FINANCIAL: FormulaFunction[] = [
  annuity('PMT(rate, periods, present, [future], [at_start])', 'The payment on a loan', library.PMT),
  annuity('PV(rate, periods, payment, [future], [at_start])', 'What equal payments are worth now', library.PV),
  annuity('FV(rate, periods, payment, [present], [at_start])', 'What equal payments will be worth', library.FV),
  annuity('NPER(rate, payment, present, [future], [at_start])', 'The number of payments', library.NPER),
  adapt(
    'RATE(periods, payment, present, [future], [at_start], [guess])',
    'The interest rate of a period',
    'number',
    [DOUBLE, DOUBLE, DOUBLE, AMOUNT, AT_START, GUESS],
    rate,
  ),
  partOfPayment('IPMT', 'The interest in one payment', library.IPMT),
  partOfPayment('PPMT', 'The principal in one payment', library.PPMT),
  overPeriods('CUMIPMT', 'The interest paid over some periods', library.CUMIPMT),
  overPeriods('CUMPRINC', 'The principal paid over some periods', library.CUMPRINC),
  variadic('NPV(rate, flow, …)', 'What regular cash flows are worth now', 'number', ([given, ...args]) => {
    const discount = DOUBLE.read(given, true);
    if (discount instanceof ErrorValue) return discount;
    const flows = numbersIn(args);
    return flows instanceof ErrorValue ? flows : callLibrary('NPV', () => library.NPV(discount, flows.map(Number)));
  }),
  define(
    'XNPV(rate, flows, dates)',
    'What dated cash flows are worth now',
    'number',
    [DOUBLE, DOUBLES, DOUBLES],
    (discount, flows, days) => {
      const years = yearsOf(flows, days);
      return years ? fromDouble(worth(flows, years, Math.log1p(discount))) : unfit('XNPV');
    },
  ),
  define(
    'IRR(flows, [guess])',
    'The rate of return of regular cash flows',
    'number',
    [DOUBLES, GUESS],
    (flows, guess) => rateOfReturn('IRR', flows, [...flows.keys()], guess),
  ),
  define(
    'XIRR(flows, dates, [guess])',
    'The yearly rate of return of dated cash flows',
    'number',
    [DOUBLES, DOUBLES, GUESS],
    (flows, days, guess) => {
      const years = yearsOf(flows, days);
      return years ? rateOfReturn('XIRR', flows, years, guess) : unfit('XIRR');
    },
  ),
  define(
    'MIRR(flows, finance_rate, reinvest_rate)',
    'The rate of return, with earnings reinvested',
    'number',
    [DOUBLES, DOUBLE, DOUBLE],
    modifiedReturn,
  ),
  adapt(
    'RRI(periods, present, future)',
    'The rate at which a sum grew',
    'number',
    [DOUBLE, DOUBLE, DOUBLE],
    library.RRI,
  ),
  adapt(
    'PDURATION(rate, present, future)',
    'The periods that a sum needs to grow',
    'number',
    [DOUBLE, DOUBLE, DOUBLE],
    library.PDURATION,
  ),
  adapt(
    'EFFECT(rate, periods)',
    'The effective yearly rate',
    'number',
    [DOUBLE, within(1, 1e9, '#NUM!')],
    library.EFFECT,
  ),
  adapt(
    'NOMINAL(rate, periods)',
    'The nominal yearly rate',
    'number',
    [DOUBLE, within(1, 1e9, '#NUM!')],
    library.NOMINAL,
  ),
  adapt('SLN(cost, salvage, life)', 'Straight-line depreciation', 'number', [DOUBLE, DOUBLE, DOUBLE], library.SLN),
  adapt(
    'SYD(cost, salvage, life, period)',
    'Depreciation by the sum of the years’ digits',
    'number',
    [DOUBLE, DOUBLE, DOUBLE, PERIOD],
    library.SYD,
  ),
  adapt(
    'DDB(cost, salvage, life, period, [factor])',
    'Declining-balance depreciation',
    'number',
    [DOUBLE, DOUBLE, DOUBLE, PERIOD, optional(DOUBLE, 2)],
    library.DDB,
  ),
];
