/** What a live column shows, as the formula for its cells and as the requests for a preview. */
import { fieldText } from '../../../common/formula/field-text.ts';
import { readRtd } from '../../../common/quotes/read-call.ts';
import { fieldKey, type ReadCall } from '../../../common/quotes/request.ts';
import type { AnyFeed } from '../feeds/feed-list.ts';
import type { Period } from '../periods.ts';

/** An argument of `RTD`: fixed text, or a cell of the row. */
type Argument = string | { column: string };

export interface Recipe {
  name: string;
  format?: string;
  width?: number;
  server: 'quotein.rtd' | 'gartle.rtd';
  calls: Argument[][];
  /** Columns whose cells follow the calls' values into the sum. */
  operands?: string[];
  /** How the calls' values make the cell's. Without it there is one call. */
  sum?: keyof typeof SUMS;
}

const SUMS = {
  difference: { text: ([a, b]: string[]) => `${a}-${b}`, value: ([a = 0, b = 0]: number[]) => a - b },
  growth: { text: ([a, b]: string[]) => `${a}/${b}-1`, value: ([a = 0, b = 0]: number[]) => a / b - 1 },
  percent: { text: ([a]: string[]) => `${a}/100`, value: ([a = 0]: number[]) => a / 100 },
  worth: {
    text: ([last, count]: string[]) => `${count}*${last}`,
    value: ([last = 0, count = 0]: number[]) => count * last,
  },
  profit: {
    text: ([last, count, cost]: string[]) => `${count}*(${last}-${cost})`,
    value: ([last = 0, count = 0, cost = 0]: number[]) => count * (last - cost),
  },
};

const SPARKLINE_WIDTH = 200;
const PRICE = '#,##0.00######';
const SIZE = '#,##0';
const CHANGE = '+#,##0.00######;[Red]-#,##0.00######;0.00';
const MONEY = '#,##0.00';
const GAIN = '+#,##0.00;[Red]-#,##0.00;0.00';
const PERCENT = '+0.00%;[Red]-0.00%;0.00%';

/** By the field that each one reads. */
export const USUAL_FIELDS = new Map<string, { name: string; format?: string }>([
  ['LAST', { name: 'Last', format: PRICE }],
  ['BID', { name: 'Bid', format: PRICE }],
  ['ASK', { name: 'Ask', format: PRICE }],
  ['CHANGE', { name: 'Change', format: CHANGE }],
  ['PERCENT CHANGE', { name: '% change', format: PERCENT }],
  ['VOLUME', { name: 'Volume', format: SIZE }],
  ['OPEN', { name: 'Open', format: PRICE }],
  ['HIGH', { name: 'High', format: PRICE }],
  ['LOW', { name: 'Low', format: PRICE }],
  ['CLOSE', { name: 'Previous close', format: PRICE }],
]);

export function sentenceCase(field: string): string {
  return field === field.toUpperCase() ? field.charAt(0) + field.slice(1).toLowerCase() : field;
}

/** A mapped feed that sends no change has it worked out: from its close, or else from its open. */
export function changeBase(source: AnyFeed | undefined, field: string): 'CLOSE' | 'OPEN' | undefined {
  if (source?.kind !== 'websocket' || (field !== 'CHANGE' && field !== 'PERCENT CHANGE')) return undefined;
  const mapped = Object.keys(source.mapping.fields).map(fieldKey);
  return mapped.includes(fieldKey(field))
    ? undefined
    : (['CLOSE', 'OPEN'] as const).find((key) => mapped.includes(key));
}

export function fieldRecipe(feed: string, source: AnyFeed | undefined, column: string, field: string): Recipe {
  const { name, format } = USUAL_FIELDS.get(field) ?? { name: sentenceCase(field) };
  const base = changeBase(source, field);
  const calls = (base ? ['LAST', base] : [field]).map((one) => [{ column }, one, feed]);
  const isPercent = field === 'PERCENT CHANGE';
  const sum = base ? (isPercent ? 'growth' : 'difference') : isPercent ? 'percent' : undefined;
  return { name, format, server: 'quotein.rtd', calls, sum };
}

/** The position's market value or, given its cost per unit, its profit. */
export function positionRecipe(feed: string, column: string, quantity: string, cost?: string): Recipe {
  const last = fieldRecipe(feed, undefined, column, 'LAST');
  return cost === undefined
    ? { ...last, name: 'Market value', format: MONEY, operands: [quantity], sum: 'worth' }
    : { ...last, name: 'Profit', format: GAIN, operands: [quantity, cost], sum: 'profit' };
}

/** The symbol goes first, since the last of each key counts, and a cell must not be able to name another feed. */
function keyed(name: string, column: string, pairs: string): Recipe {
  return { name, format: PRICE, server: 'quotein.rtd', calls: [['SYMBOL=', { column }, pairs]] };
}

export function historyRecipe(feed: string, column: string, { seconds, days }: Period): Recipe {
  const pairs = `TYPE=SERIES|PERIOD=${seconds / 60}|DAYS=${days}|STREAM=1|FEED=${feed}`;
  return { ...keyed('History', column, pairs), width: SPARKLINE_WIDTH };
}

export function depthRecipe(feed: string, column: string): Recipe {
  return keyed('Depth', column, `TYPE=DEPTH|FIELD=BID|FEED=${feed}`);
}

export function rowRecipe(feed: string, table: string, keys: string[], field: string): Recipe {
  return { name: field, server: 'gartle.rtd', calls: [[feed, table, ...keys.map((column) => ({ column })), field]] };
}

export function columnsOf({ calls }: Recipe): string[] {
  return [...new Set(calls.flat().flatMap((part) => (typeof part === 'string' ? [] : part.column)))];
}

function argumentText(part: Argument): string {
  return typeof part === 'string' ? `"${part.replaceAll('"', '""')}"` : fieldText(part.column, true);
}

export function formulaOf(recipe: Recipe): string {
  const calls = recipe.calls.map((parts) => `RTD("${recipe.server}",,${parts.map(argumentText).join(',')})`);
  const { operands = [] } = recipe;
  const terms = [...calls, ...operands.map((column) => fieldText(column, true))];
  // An empty cost would count as 0, and show the whole value as profit.
  const blanks = [...columnsOf(recipe), ...operands].map((column) => `TRIM(${fieldText(column, true)})=""`);
  const isBlank = blanks.length > 1 ? `OR(${blanks.join(',')})` : blanks[0];
  return `=IF(${isBlank},"",${recipe.sum ? SUMS[recipe.sum].text(terms) : calls[0]})`;
}

/** What the formula asks for in one row. */
export function callsOf({ server, calls }: Recipe, cell: (column: string) => string): ReadCall[] {
  const textOf = (part: Argument): string => (typeof part === 'string' ? part : cell(part.column));
  return calls.map((parts) => readRtd(server, parts.map(textOf)));
}

export function resultOf({ sum }: Recipe, values: string[]): string {
  // Twelve digits drop the noise of binary arithmetic, which the formula's decimals do not have.
  return sum ? String(Number(SUMS[sum].value(values.map(Number)).toPrecision(12))) : (values[0] ?? '');
}
