import type { Column } from '../catalog.ts';
import type { Layout } from '../workbook.ts';
import { autoFilterEntries } from './auto-filter.ts';
import { CONDITION_PROPERTY } from './conditional-formats.ts';
import { formulaColumnsIn, formulaColumnsOf, formulaEntry } from './formula-columns.ts';
import { cellText, type Move, moveConditions, moveFormula } from './move-conditions.ts';
import { entriesOf, entry, type Placement, placementOf, propertiesByName, ROW_NUMBER, TOTALS } from './properties.ts';
import { charactersOf } from './widths.ts';
import { childOf, parseTable, type XmlElement, xmlOf } from './xml.ts';

/** What a layout replaces, of the table and of each column that the database has. */
const OF_TABLE = /^(?:ShowTotals$|ActiveWindow\.(?:FreezePanes|Split|SplitColumn)$|AutoFilter\.|dbedit\.)/;
const OF_COLUMN = /^(?:(?:EntireColumn\.Hidden|ColumnWidth|NumberFormat|TotalsCalculation)$|AutoFilter\.|dbedit\.)/;

/** A `previous` that cannot be read is replaced whole. */
export function writeFormatXml(
  table: string,
  layout: Layout,
  stored: readonly Column[],
  previous: string | null,
): string {
  const columns = [...stored, ...formulaColumnsIn(layout, stored)];
  const parsed = parseTable(previous ?? '');
  const root: XmlElement = typeof parsed === 'string' ? { tag: 'table', attributes: {}, children: [] } : parsed;
  const formats = childOf(root, 'columnFormats');
  const all = entriesOf(formats, columns);
  // The layout alone says which calculated columns there are, and with what formulas.
  const earlier = new Set(formulaColumnsOf(propertiesByName(all), stored).map(({ name }) => name));
  const old = all.filter(
    ({ attributes: { name = '', property } }) =>
      !earlier.has(name) || (property !== 'Formula' && columns.some((column) => column.name === name)),
  );
  const before = placementOf(propertiesByName(old));
  const known = new Set(columns.map(({ name }) => name));
  const shown = [...new Set([...layout.columns.map(({ name }) => name), ...known])].filter((name) => known.has(name));
  // Columns that only Excel has keep their entries and go last.
  const order = [...new Set([...(known.has(ROW_NUMBER) ? [] : [ROW_NUMBER]), ...shown, ...before.names.values()])];
  const after: Placement = { ...before, names: new Map(order.map((name, index) => [before.left + index, name])) };
  const places = new Map([...after.names].map(([at, name]) => [name, at]));
  const move: Move = (at) => places.get(before.names.get(at) ?? '') ?? (at < 1 || after.names.has(at) ? null : at);

  const hidden = new Set(layout.columns.filter((column) => column.hidden).map(({ name }) => name));
  const frozen = shown.filter((name) => !hidden.has(name)).slice(0, layout.frozen);
  const lastFrozen = places.get(frozen.at(-1) ?? '') ?? 0;
  const entries = [
    ...tableEntries(layout, lastFrozen - after.left),
    ...missing(
      old,
      [entry('', 'ActiveWindow.SplitRow', 0), entry(ROW_NUMBER, 'EntireColumn.Hidden', true)].slice(
        0,
        known.has(ROW_NUMBER) ? 1 : 2,
      ),
    ),
    ...[...places].map(([name, at]) => entry(name, 'Address', cellText(at, after.top))),
    ...shown.flatMap((name) => columnEntries(layout.columns.find((column) => column.name === name) ?? { name })),
    ...old.filter((element) => outlives(element, known)).map((element) => moveValidation(element, move)),
    ...moveConditions(old, before, after, move),
    ...criteriaEntries(layout),
  ];
  const others = root.children.filter((child) => child !== formats);
  const children = [{ tag: 'columnFormats', attributes: formats?.attributes ?? {}, children: entries }, ...others];
  return xmlOf({ tag: 'table', attributes: { ...root.attributes, name: table }, children });
}

function missing(old: XmlElement[], defaults: XmlElement[]): XmlElement[] {
  const groups = propertiesByName(old);
  return defaults.filter(({ attributes: { name = '', property = '' } }) => !groups.get(name)?.has(property));
}

function outlives({ attributes: { name = '', property = '' } }: XmlElement, known: Set<string>): boolean {
  if (property === 'Address' || CONDITION_PROPERTY.test(property) || /^SortFields\(\d+\)$/.test(name)) return false;
  return name === '' ? !OF_TABLE.test(property) : !(known.has(name) && OF_COLUMN.test(property));
}

function moveValidation(element: XmlElement, move: Move): XmlElement {
  const { name = '', property = '', value = '' } = element.attributes;
  const isFormula = property.startsWith('Validation.Formula') && value.startsWith('=');
  return isFormula ? entry(name, property, moveFormula(value, move)) : element;
}

function tableEntries({ columns, reloadSeconds }: Layout, split: number): XmlElement[] {
  return [
    entry(
      '',
      'ShowTotals',
      columns.some(({ total }) => total),
    ),
    entry('', 'ActiveWindow.FreezePanes', true),
    entry('', 'ActiveWindow.Split', true),
    entry('', 'ActiveWindow.SplitColumn', split),
    ...(reloadSeconds > 0 ? [entry('', 'dbedit.ReloadSeconds', reloadSeconds)] : []),
  ];
}

function columnEntries({ name, width, hidden, format, total, formula }: Layout['columns'][number]): XmlElement[] {
  return [
    entry(name, 'EntireColumn.Hidden', hidden ?? false),
    ...(width ? [entry(name, 'ColumnWidth', charactersOf(width)), entry(name, 'dbedit.Width', width)] : []),
    entry(name, 'NumberFormat', format || 'General'),
    ...(formula ? [formulaEntry(name, formula)] : []),
    ...(total ? [entry(name, 'TotalsCalculation', TOTALS[total])] : []),
  ];
}

/** Excel gets the filters that it can express, and our own property holds them all. */
function criteriaEntries({ criteria: { sort, filters, search } }: Layout): XmlElement[] {
  const onePerColumn = new Map(filters.map((filter) => [filter.column, filter]));
  return [
    ...sort.flatMap(({ column, descending }, index) => {
      const name = `SortFields(${index + 1})`;
      return [
        entry(name, 'KeyfieldName', column),
        entry(name, 'SortOn', 0),
        entry(name, 'Order', descending ? 2 : 1),
        entry(name, 'DataOption', 0),
      ];
    }),
    ...[...onePerColumn.values()].flatMap(autoFilterEntries),
    ...(filters.length > 0 || search !== '' ? [entry('', 'dbedit.Criteria', JSON.stringify({ filters, search }))] : []),
  ];
}
