/** Excel's auto-filter of one column, in both directions. */
import { dateFromSerial } from 'numfmt';
import type { Column, ColumnType } from '../catalog.ts';
import type { Condition, Filter } from '../query.ts';
import { isoDate } from '../values/temporal-text.ts';
import { entry, numberOf, type Properties } from './properties.ts';
import type { XmlElement } from './xml.ts';

const [AND, OR] = [1, 2];
const SIGNS = ['<>', '<=', '>=', '=', '<', '>'] as const;
const PATTERNS: Partial<Record<Condition['op'], [string, string]>> = {
  contains: ['=*', '*'],
  lacks: ['<>*', '*'],
  starts: ['=', '*'],
  ends: ['=*', ''],
};

/** Null for a filter that we have no equal of, such as by colour or the top ten. */
export function readAutoFilter(properties: Properties, { name, type }: Column): Filter | null {
  const operator = numberOf(properties, 'AutoFilter.Operator') ?? 0;
  const conditions = ['AutoFilter.Criteria1', 'AutoFilter.Criteria2']
    .flatMap((property) => properties.get(property) ?? [])
    .map((criterion) => conditionOf(criterion, type));
  if (operator > OR || !conditions.every((condition) => condition !== null)) return null;
  return { kind: 'conditions', column: name, conditions, any: operator === OR };
}

function conditionOf(criterion: string, type: ColumnType): Condition | null {
  const sign = SIGNS.find((candidate) => criterion.startsWith(candidate));
  const [op, text] = [sign ?? '=', criterion.slice(sign?.length ?? 0)];
  if (op !== '=' && op !== '<>') return { op, operand: operandOf(text, type) };
  if (text === '') return { op: op === '=' ? 'empty' : 'filled', operand: '' };
  const [, before, inner, after] = /^(\*?)((?:[^*?~]|~.){0,1000})(\*?)$/s.exec(text) ?? [];
  if (inner === undefined) return null;
  const operand = inner.replace(/~(.)/gs, '$1');
  if (!before && !after) return { op, operand: operandOf(operand, type) };
  if (before && after) return { op: op === '=' ? 'contains' : 'lacks', operand };
  return op === '=' ? { op: before ? 'ends' : 'starts', operand } : null;
}

/** Excel's spelling as the database's. */
function operandOf(text: string, type: ColumnType): string {
  if (type.booleans && /^(?:true|false|0|1)$/i.test(text)) return type.booleans[/^[t1]/i.test(text) ? 1 : 0];
  if (type.kind !== 'date' && type.kind !== 'datetime') return text;
  const [, month, day, year] = /^(\d\d?)\/(\d\d?)\/(\d{4})$/.exec(text) ?? [];
  if (year) return isoDate(Number(year), Number(month), Number(day));
  if (!/^\d{1,6}$/.test(text)) return text;
  const parts = dateFromSerial(Number(text));
  return isoDate(parts[0], parts[1], parts[2]);
}

/** Nothing for a filter that two criteria cannot express. */
export function autoFilterEntries(filter: Filter): XmlElement[] {
  const conditions = filter.kind === 'conditions' ? filter.conditions : listedConditions(filter);
  if (conditions.length > 2) return [];
  const entries = conditions.map((condition, index) =>
    entry(filter.column, `AutoFilter.Criteria${index + 1}`, criterionOf(condition)),
  );
  const any = filter.kind === 'conditions' ? filter.any : !filter.exclude;
  return entries.length === 2 ? [...entries, entry(filter.column, 'AutoFilter.Operator', any ? OR : AND)] : entries;
}

function listedConditions({ values, exclude }: Filter & { kind: 'values' }): Condition[] {
  if (!values.every((value) => value === null || typeof value === 'string')) return [];
  return values.map((value) => ({ op: exclude ? '<>' : '=', operand: value ?? '' }));
}

function criterionOf({ op, operand }: Condition): string {
  if (op === 'empty' || op === 'filled') return op === 'empty' ? '=' : '<>';
  const [before, after] = PATTERNS[op] ?? [op, ''];
  return before + (/^(?:[<>]=?)$/.test(op) ? operand : operand.replace(/[*?~]/g, '~$&')) + after;
}
