import './filtering.css';
import { ArrowDownNarrowWide, ArrowDownWideNarrow } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { type Column, isNumeric, isTemporal } from '../../common/catalog.ts';
import { showValue } from '../../common/locale/show-value.ts';
import type { Filter } from '../../common/query.ts';
import { shownColumn } from '../../common/sheet/labels.ts';
import { setCriteria, setFilter } from '../sheet/criteria.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { Select } from '../ui/fields.tsx';
import { ConditionFields, isComparison, readCondition, type TypedCondition } from './ConditionFields.tsx';
import { type Ticks, ValueList } from './ValueList.tsx';

const JOINS = [
  ['all', 'and'],
  ['any', 'or'],
] as const;

function FilterDialog({ sheet, column, close }: { sheet: Sheet; column: Column; close(): void }): ReactElement {
  const locale = sheet.host.locale();
  const shown = shownColumn(column);
  const filter = sheet.state.layout.criteria.filters.find((other) => other.column === column.name);
  const typed = (index: number, op: TypedCondition['op']): TypedCondition => {
    const known = filter?.kind === 'conditions' ? filter.conditions[index] : undefined;
    if (!known) return { op, text: '' };
    return { op: known.op, text: isComparison(known.op) ? showValue(shown, known.operand, locale) : known.operand };
  };
  const [kind, setKind] = useState(filter?.kind ?? 'values');
  const [ticks, setTicks] = useState<Ticks>(filter?.kind === 'values' ? filter : { values: [], exclude: true });
  const [first, setFirst] = useState(typed(0, isNumeric(shown.type) || isTemporal(shown.type) ? '>=' : 'contains'));
  const [second, setSecond] = useState(typed(1, ''));
  const [any, setAny] = useState(filter?.kind === 'conditions' && filter.any);

  const read = [first, second].flatMap((condition) => readCondition(shown, condition, locale) ?? []);
  const conditions = read.filter((condition) => 'op' in condition);
  const byValues: Filter | null =
    ticks.exclude && ticks.values.length === 0
      ? null
      : { kind: 'values', column: column.name, values: ticks.values, exclude: ticks.exclude };
  const byConditions: Filter | null =
    conditions.length === 0 ? null : { kind: 'conditions', column: column.name, conditions, any };
  const apply = (next: Filter | null): void => {
    close();
    void setFilter(sheet, column.name, next);
  };
  const sort = (descending: boolean): void => {
    close();
    void setCriteria(sheet, { sort: [{ column: column.name, descending }] });
  };
  const actions = (
    <>
      <button type="button" className="button" disabled={!filter} onClick={() => apply(null)}>
        Clear
      </button>
      <button
        type="submit"
        className="button primary"
        disabled={kind === 'conditions' && conditions.length < read.length}
      >
        Apply
      </button>
    </>
  );
  const header = [...document.querySelectorAll('.sheet-area[data-active] [role=columnheader]')].find(
    (element) => element.getAttribute('col-id') === column.name,
  );
  return (
    <Dialog
      title={`Filter ${column.label}`}
      under={header}
      actions={actions}
      onCancel={close}
      onSubmit={() => apply(kind === 'values' ? byValues : byConditions)}
    >
      <div className="segments">
        <button type="button" className="button" onClick={() => sort(false)}>
          <ArrowDownNarrowWide aria-hidden /> Ascending
        </button>
        <button type="button" className="button" onClick={() => sort(true)}>
          <ArrowDownWideNarrow aria-hidden /> Descending
        </button>
      </div>
      <div className="segments">
        <button
          type="button"
          className="button quiet"
          aria-pressed={kind === 'values'}
          onClick={() => setKind('values')}
        >
          By value
        </button>
        <button
          type="button"
          className="button quiet"
          aria-pressed={kind === 'conditions'}
          onClick={() => setKind('conditions')}
        >
          By condition
        </button>
      </div>
      {kind === 'values' ? (
        <ValueList {...{ sheet, column, ticks }} onChange={setTicks} />
      ) : (
        <>
          <ConditionFields label="Condition" {...{ column: shown, locale }} condition={first} onChange={setFirst} />
          <Select
            label="Join"
            hideLabel
            value={any ? 'any' : 'all'}
            options={JOINS}
            onChange={(join) => setAny(join === 'any')}
          />
          <ConditionFields
            label="Second condition"
            {...{ column: shown, locale }}
            condition={second}
            onChange={setSecond}
          />
        </>
      )}
    </Dialog>
  );
}

export function showFilter(sheet: Sheet, column: Column): Promise<unknown> {
  return showDialog((close) => <FilterDialog sheet={sheet} column={column} close={() => close()} />);
}
