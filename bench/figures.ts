export interface Figure {
  measure: string;
  value: number;
  /** A count has none. */
  unit?: 'ms' | 'MB' | 'requests/s';
  baseline?: { of: string; value: number };
  /** The most that the ratio may be or, with no baseline, the value. */
  target?: number;
  /** The least that the ratio may be. */
  least?: number;
}

export type Report = (figure: Figure) => void;

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

export function medianOf<Result>(results: Result[], read: (result: Result) => number): number {
  return median(results.map(read));
}

export async function repeat<Result>(times: number, run: () => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  while (results.length < times) results.push(await run());
  return results;
}

/** By turns, so that a slow spell of the machine falls on both. */
export async function alternate<Theirs, Ours>(
  times: number,
  baseline: () => Promise<Theirs>,
  run: () => Promise<Ours>,
): Promise<[Theirs[], Ours[]]> {
  const pairs = await repeat(times, async () => ({ theirs: await baseline(), ours: await run() }));
  return [pairs.map(({ theirs }) => theirs), pairs.map(({ ours }) => ours)];
}

export const TABLE_HEAD = '| Measure | dbedit | Baseline | Ratio | Target |\n|---|--:|---|--:|---|';

export function tableLine({ measure, value, unit, baseline, target, least }: Figure): string {
  const amount = (number: number): string => `${Math.round(number).toLocaleString('en-US')} ${unit ?? ''}`.trim();
  const judged = baseline ? value / baseline.value : value;
  const most = target === undefined ? '' : baseline ? `${target}×` : amount(target);
  const limit = least === undefined ? most : `at least ${least}×`;
  const cells = [
    measure,
    amount(value),
    baseline ? `${amount(baseline.value)}, ${baseline.of}` : '',
    baseline ? `${judged.toFixed(2)}×` : '',
    judged > (target ?? judged) || judged < (least ?? judged) ? `${limit}, **missed**` : limit,
  ];
  return `| ${cells.join(' | ')} |`;
}
