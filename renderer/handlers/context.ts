/** What a handler is told about the sheet that it is run from. */
import type { Field } from '../../common/changes.ts';
import { cellFacts, neutralValue } from '../../common/handlers/event.ts';
import { fieldNamed, named, sameName } from '../../common/names.ts';
import type { HandlerEvent, HandlerRequest } from '../../common/query.ts';
import type { Handler } from '../../common/setup.ts';
import { textOf } from '../../common/sheet/grid.ts';
import { fillTemplate, parseBraces } from '../../common/sql/parameters.ts';
import { type Value, valueText } from '../../common/values/value.ts';
import { app } from '../app/state.ts';
import type { Sheet } from '../sheet/sheet.ts';

const LONGEST_IN_CAPTION = 40;

export function eventOf(sheet: Sheet): HandlerEvent {
  const { data, view, selection } = sheet.state;
  const place = sheet.activePlace;
  if (!place || place.row === view.blankRow) return { row: [], column: place?.column.name ?? null };
  return {
    row: data.columns.map(
      ({ name, type }): Field => [name, neutralValue({ value: data.value(place.row, name), type })],
    ),
    column: place.column.name,
    ...cellFacts(place.column.type, selection.active.column, selection.active.row + 1),
  };
}

export function requestOf(sheet: Sheet, { id }: Handler): HandlerRequest {
  const { parameters, context } = sheet.query;
  const owner = sheet.state.data.description?.target ?? { schema: null, name: '' };
  return { owner, handler: id, event: eventOf(sheet), parameters, context };
}

/** The handlers of an event that apply in the active column. */
export function handlersAt(sheet: Sheet, event: Handler['event']): Handler[] {
  const { data, columns, selection } = sheet.state;
  const name = columns[selection.active.column]?.name ?? '';
  const all = data.description?.setup?.handlers ?? [];
  return all.filter(
    (handler) => handler.event === event && (handler.column === null || sameName(handler.column, name)),
  );
}

/** A name's value in the active row, among the sheet's parameters, or among the workbook's names. */
function shownValue(sheet: Sheet, name: string): string {
  const { data, view, locale } = sheet.grid;
  const place = sheet.activePlace;
  const column = /^cell_?value$/i.test(name) ? place?.column : named(data.columns, name);
  if (column && place && place.row !== view.blankRow)
    return textOf(column, data.value(place.row, column.name, 500), locale);
  if (/^column_?name$/i.test(name)) return place?.column.label ?? '';
  const value: Value | undefined = fieldNamed([...(sheet.query.parameters ?? []), ...app().names], name);
  return valueText(value ?? null) ?? '';
}

export function captionOf(sheet: Sheet, { label }: Handler): string {
  return fillTemplate(parseBraces(label), ({ name, fallback }) => {
    const text = (shownValue(sheet, name) || (fallback ?? '')).replace(/\s+/g, ' ');
    return text.length > LONGEST_IN_CAPTION ? `${text.slice(0, LONGEST_IN_CAPTION)}…` : text;
  });
}

export function hasWhatItNeeds(sheet: Sheet, { needs }: Handler): boolean {
  return needs.every((name) => shownValue(sheet, name).trim() !== '');
}
