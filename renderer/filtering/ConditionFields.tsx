import type { ReactElement } from 'react';
import { type Column, isNumeric, isTemporal } from '../../common/catalog.ts';
import type { Locale } from '../../common/locale/locale.ts';
import { readInput } from '../../common/locale/read-input.ts';
import type { Condition } from '../../common/query.ts';
import { Select } from '../ui/fields.tsx';

/** A condition as typed; an empty operator means none. */
export interface TypedCondition {
  op: Condition['op'] | '';
  text: string;
}

export const OPERATORS: [TypedCondition['op'], string][] = [
  ['=', 'equals'],
  ['<>', 'does not equal'],
  ['>', 'is greater than'],
  ['>=', 'is at least'],
  ['<', 'is less than'],
  ['<=', 'is at most'],
  ['contains', 'contains'],
  ['lacks', 'does not contain'],
  ['starts', 'begins with'],
  ['ends', 'ends with'],
  ['empty', 'is empty'],
  ['filled', 'is not empty'],
];

export function isComparison(op: TypedCondition['op']): boolean {
  return /^[<>=]/.test(op);
}

function needsOperand(op: TypedCondition['op']): boolean {
  return op !== '' && op !== 'empty' && op !== 'filled';
}

/** Null when there is no condition yet. A bound may lie outside what the column can hold, so its limits are set aside. */
export function readCondition(
  column: Column,
  { op, text }: TypedCondition,
  locale: Locale,
): Condition | { problem: string } | null {
  if (op === '' || (needsOperand(op) && text === '')) return null;
  const { type } = column;
  if (!needsOperand(op)) return { op, operand: '' };
  if (!isComparison(op) || !(isNumeric(type) || isTemporal(type) || type.booleans)) return { op, operand: text };
  const loose = {
    name: '',
    kind: isNumeric(type) ? ('decimal' as const) : type.kind,
    booleans: type.booleans,
    zoned: type.zoned,
    elapsed: type.elapsed,
  };
  const { value, problem } = readInput({ ...column, type: loose }, text, locale);
  return problem || typeof value !== 'string'
    ? { problem: `The value ${problem ?? 'is missing'}.` }
    : { op, operand: value };
}

export function ConditionFields(props: {
  label: string;
  column: Column;
  locale: Locale;
  condition: TypedCondition;
  onChange(condition: TypedCondition): void;
}): ReactElement {
  const { label, column, locale, condition, onChange } = props;
  const read = readCondition(column, condition, locale);
  const problem = read && 'problem' in read ? read.problem : null;
  return (
    <>
      <div className="field-row">
        <Select
          label={label}
          hideLabel
          value={condition.op}
          options={[['', '(no condition)'], ...OPERATORS]}
          onChange={(op) => onChange({ ...condition, op })}
        />
        <label className="field">
          <input
            className="input"
            aria-label={`${label}: value`}
            aria-invalid={problem !== null}
            disabled={!needsOperand(condition.op)}
            value={condition.text}
            onChange={(event) => onChange({ ...condition, text: event.target.value })}
          />
        </label>
      </div>
      {problem && <p className="bad">{problem}</p>}
    </>
  );
}
