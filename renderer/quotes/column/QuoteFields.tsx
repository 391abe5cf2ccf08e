import type { ReactElement } from 'react';
import { fieldKey, type QuoteRequest } from '../../../common/quotes/request.ts';
import type { Sheet } from '../../sheet/sheet.ts';
import { Field, Select } from '../../ui/fields.tsx';
import type { AnyFeed } from '../feeds/feed-list.ts';
import { PeriodSelect } from '../PeriodSelect.tsx';
import type { Period } from '../periods.ts';
import { useQuotes } from '../use-quotes.ts';
import { type Position, PositionFields } from './PositionFields.tsx';
import { activeText } from './Preview.tsx';
import {
  changeBase,
  depthRecipe,
  fieldRecipe,
  historyRecipe,
  positionRecipe,
  type Recipe,
  sentenceCase,
  USUAL_FIELDS,
} from './recipe.ts';

export interface QuoteChoice {
  column: string;
  /** A field follows a colon, so that none can be taken for one of the others. */
  show: 'worth' | 'profit' | 'history' | 'depth' | 'other' | `:${string}`;
  other: string;
  period: Period;
  position: Position;
}

const MOST_FIELDS = 200;

/** The recipe, or what it lacks. */
export function quoteRecipe(feed: string, source: AnyFeed | undefined, choice: QuoteChoice): Recipe | string {
  const { column, show, other, period } = choice;
  const { quantity, cost } = choice.position;
  if (show === 'worth') return quantity ? positionRecipe(feed, column, quantity) : 'Choose the quantity column.';
  if (show === 'profit')
    return quantity && cost ? positionRecipe(feed, column, quantity, cost) : 'Choose the quantity and cost columns.';
  if (show === 'history') return historyRecipe(feed, column, period);
  if (show === 'depth') return depthRecipe(feed, column);
  const field = show === 'other' ? other.trim() : show.slice(1);
  if (/[|=]/.test(field)) return 'A field’s name cannot have | or = in it.';
  return field ? fieldRecipe(feed, source, column, field) : 'Type the field’s name.';
}

export function columnOptions({ state }: Sheet): [string, string][] {
  return state.columns.map(({ name, label }) => [name, label]);
}

/** The feed's own list, which comes as its length and then item by item. A mapping has it at hand. */
function useFieldNames(connection: string, feed: string, source: AnyFeed | undefined, symbol: string): string[] {
  const item = (index: number | null): QuoteRequest => {
    return { type: 'list', feed, list: { of: 'fields', symbol }, index, field: null };
  };
  const isMapped = source?.kind === 'websocket';
  const [count] = useQuotes(connection, feed && symbol && !isMapped ? [item(null)] : []);
  const length = Math.min(MOST_FIELDS, Number(count?.value) || 0);
  const items = useQuotes(
    connection,
    Array.from({ length }, (_, index) => item(index)),
  );
  return isMapped ? Object.keys(source.mapping.fields) : items.flatMap((quote) => quote?.value ?? []);
}

export function QuoteFields(props: {
  sheet: Sheet;
  feed: string;
  source: AnyFeed | undefined;
  choice: QuoteChoice;
  onChange(choice: QuoteChoice): void;
}): ReactElement {
  const { sheet, feed, source, choice, onChange } = props;
  const { column, show, other, period } = choice;
  const chosen = show.startsWith(':') ? [show.slice(1)] : [];
  const usual = new Set([...USUAL_FIELDS.keys()].map(fieldKey));
  const listed = useFieldNames(sheet.connection, feed, source, activeText(sheet, column).trim());
  const more = [...new Set([...listed, ...chosen])].filter((field) => !usual.has(fieldKey(field)));
  const hasQuotesOnly = source !== undefined && source.kind !== 'sim' && source.kind !== 'iqfeed';
  const base = changeBase(source, show.slice(1));
  return (
    <>
      <div className="field-row">
        <Select
          label="Symbol column"
          value={column}
          options={columnOptions(sheet)}
          onChange={(name) => onChange({ ...choice, column: name })}
        />
        <label className="field">
          <span>Show</span>
          <select
            className="input"
            aria-label="Show"
            value={show}
            onChange={({ target }) => onChange({ ...choice, show: target.value as QuoteChoice['show'] })}
          >
            {[...USUAL_FIELDS].map(([field, { name }]) => (
              <option key={field} value={`:${field}`}>
                {name}
              </option>
            ))}
            <option value="worth">Market value</option>
            <option value="profit">Profit</option>
            <option value="history" disabled={hasQuotesOnly}>
              History, as a sparkline
            </option>
            <option value="depth" disabled={hasQuotesOnly}>
              Depth
            </option>
            <optgroup label="More fields of this feed">
              {more.map((field) => (
                <option key={field} value={`:${field}`}>
                  {sentenceCase(field)}
                </option>
              ))}
              <option value="other">Another field…</option>
            </optgroup>
          </select>
        </label>
      </div>
      {show === 'other' && (
        <Field label="Field" value={other} onChange={(text) => onChange({ ...choice, other: text })} />
      )}
      {(show === 'worth' || show === 'profit') && (
        <PositionFields
          options={columnOptions(sheet)}
          withCost={show === 'profit'}
          position={choice.position}
          onChange={(position) => onChange({ ...choice, position })}
        />
      )}
      {show === 'history' && <PeriodSelect value={period} onChange={(next) => onChange({ ...choice, period: next })} />}
      {show === 'depth' && <p className="muted">The cell shows the best bid, and a double click opens the ladder.</p>}
      {base && <p className="muted">It is worked out from the feed’s last price and its {base.toLowerCase()}.</p>}
    </>
  );
}
