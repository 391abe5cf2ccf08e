import { type ReactElement, useEffect, useRef } from 'react';
import { useStore } from 'zustand';
import { formatValue } from '../../../common/format/format-value.ts';
import type { Bar, Quote } from '../../../common/quotes/quote.ts';
import { cellText } from '../../../common/sheet/grid.ts';
import { sparkline } from '../../grid/sparkline.ts';
import { api } from '../../host/api.ts';
import type { Sheet } from '../../sheet/sheet.ts';
import { report } from '../../ui/notices.tsx';
import { board } from '../quotes.ts';
import { Simulated } from '../Simulated.tsx';
import { useQuotes } from '../use-quotes.ts';
import { callsOf, columnsOf, type Recipe, resultOf } from './recipe.ts';

/** A cell of the active row, as a formula would pass it on. */
export function activeText({ activePlace, grid: { data, locale } }: Sheet, name: string): string {
  const column = data.column(name);
  if (!activePlace || !column) return '';
  const { row } = activePlace;
  const value = data.value(row, name);
  if (typeof value !== 'string') return '';
  return column.list?.labelled ? cellText(data, { row, column }, locale) : value;
}

function Sparkline({ bars }: { bars: Bar[] }): ReactElement {
  const frame = useRef<HTMLSpanElement>(null);
  useEffect(() => frame.current?.replaceChildren(sparkline({ bars, field: 'CLOSE' })), [bars]);
  return <span ref={frame} className="preview-line" />;
}

function valueText(sheet: Sheet, recipe: Recipe, quotes: Quote[]): string {
  const values = quotes.flatMap(({ value }) => value ?? []);
  const operands = recipe.operands?.map((column) => activeText(sheet, column).trim()) ?? [];
  if (values.length < quotes.length || operands.includes('')) return 'Empty';
  const result = resultOf(recipe, [...values, ...operands]);
  if (recipe.sum && result === 'NaN') return 'Not a number';
  if (!recipe.format || quotes.some(({ kind }) => kind)) return result;
  return formatValue(recipe.format, { name: '', kind: 'decimal' }, result, sheet.grid.locale)?.text ?? result;
}

function Answer({ sheet, recipe }: { sheet: Sheet; recipe: Recipe }): ReactElement {
  const isPaused = useStore(board.store, (state) => state.paused);
  const calls = callsOf(recipe, (column) => activeText(sheet, column));
  const requests = calls.flatMap((call) => ('request' in call ? call.request : []));
  const quotes = useQuotes(sheet.connection, requests).filter((quote) => quote !== undefined);
  const feed = quotes.find(({ unapproved }) => unapproved)?.unapproved;
  if (feed !== undefined) {
    const allow = () => api('feeds.approve', { connection: sheet.connection, feed }).catch(report);
    return (
      <>
        <span className="muted spacer">
          A preview, like the column, lets this connection’s formulas send values to {feed}.
        </span>
        <button type="button" className="button small" onClick={allow}>
          Allow and preview
        </button>
      </>
    );
  }
  const [problem] = [...calls, ...quotes].flatMap((one) => ('problem' in one && one.problem) || []);
  if (problem) return <span className="bad">{problem}</span>;
  if (quotes.length < calls.length)
    return <span className="muted">{isPaused ? 'Quotes are paused.' : 'Waiting for the feed…'}</span>;
  const stale = quotes.find((quote) => quote.stale !== undefined)?.stale;
  const bars = quotes[0]?.bars;
  return (
    <>
      <strong>{valueText(sheet, recipe, quotes)}</strong>
      {bars && <Sparkline bars={bars} />}
      <span className="muted spacer">{stale === undefined ? isPaused && 'Paused' : `Out of date. ${stale}`}</span>
      {quotes.some(({ simulated }) => simulated) && <Simulated />}
    </>
  );
}

/** Text in place of a recipe says what has yet to be chosen. */
export function Preview({ sheet, recipe }: { sheet: Sheet; recipe: Recipe | string }): ReactElement {
  const keys = typeof recipe === 'string' ? [] : columnsOf(recipe).map((column) => activeText(sheet, column).trim());
  const isKeyed = keys.length > 0 && !keys.includes('');
  return (
    <section className="live-preview" aria-label="Preview">
      <small className="muted clip">{isKeyed ? `Preview for ${keys.join(', ')}` : 'Preview'}</small>
      <div>
        {typeof recipe === 'string' ? (
          <span className="muted">{recipe}</span>
        ) : isKeyed ? (
          <Answer sheet={sheet} recipe={recipe} />
        ) : (
          <span className="muted">The active row has nothing to look up, so its cell stays empty.</span>
        )}
      </div>
    </section>
  );
}
