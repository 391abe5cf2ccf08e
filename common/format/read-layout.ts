import type { Column } from '../catalog.ts';
import { type Criteria, criteriaSchema, type Filter, type SortKey } from '../query.ts';
import type { Layout } from '../workbook.ts';
import { readAutoFilter } from './auto-filter.ts';
import { checkNumberFormat } from './number-code.ts';
import { columnFinder, flagOf, NONE, numberOf, type Properties, placementOf, TOTALS } from './properties.ts';
import type { Warn } from './warnings.ts';
import { charactersOf, MAX_WIDTH, pixelsOf } from './widths.ts';

type Groups = ReadonlyMap<string, Properties>;
type ColumnLayout = Layout['columns'][number];

const DESCENDING = 2;
const COUNT_NUMBERS = 4;

/** Null when the format names none of the columns. */
export function readLayout(groups: Groups, columns: readonly Column[], warn: Warn): Layout | null {
  const table = groups.get('') ?? NONE;
  const { names, left } = placementOf(groups);
  const byName = new Map(columns.map((column) => [column.name, column]));
  const listed = [...new Set([...names.values(), ...groups.keys()])].flatMap((name) => byName.get(name) ?? []);
  if (listed.length === 0) return null;
  const split = flagOf(table, 'ActiveWindow.FreezePanes') ? numberOf(table, 'ActiveWindow.SplitColumn') : undefined;
  // Excel counts hidden columns among the frozen ones, and a layout does not.
  const shows = (name: string): boolean => byName.has(name) && !flagOf(groups.get(name) ?? NONE, 'EntireColumn.Hidden');
  const totals = flagOf(table, 'ShowTotals') ?? false;
  return {
    columns: listed.map((column) => columnLayout(groups.get(column.name) ?? NONE, column, totals, warn)),
    frozen: [...names].filter(([at, name]) => split !== undefined && at <= left + split && shows(name)).length,
    criteria: readCriteria(groups, columns, warn),
    reloadSeconds: Math.max(0, numberOf(table, 'dbedit.ReloadSeconds') ?? 0),
  };
}

/** A view sets hidden columns, filters and perhaps a sort. The rest is the table's. */
export function readView(groups: Groups, base: Layout | null, columns: readonly Column[], warn: Warn): Layout {
  const criteria = readCriteria(groups, columns, warn);
  const listed = new Set(base?.columns.map(({ name }) => name));
  const all: ColumnLayout[] = [
    ...(base?.columns ?? []),
    ...columns.filter(({ name }) => !listed.has(name)).map(({ name }) => ({ name })),
  ];
  const viewed = all.map(
    ({ hidden, ...column }): ColumnLayout =>
      (flagOf(groups.get(column.name) ?? NONE, 'EntireColumn.Hidden') ?? hidden) ? { ...column, hidden: true } : column,
  );
  const lastFrozen = all.filter(({ hidden }) => !hidden)[(base?.frozen ?? 0) - 1];
  return {
    columns: viewed,
    frozen: viewed.slice(0, lastFrozen ? all.indexOf(lastFrozen) + 1 : 0).filter(({ hidden }) => !hidden).length,
    criteria: criteria.sort.length > 0 ? criteria : { ...criteria, sort: base?.criteria.sort ?? [] },
    reloadSeconds: base?.reloadSeconds ?? 0,
  };
}

function columnLayout(properties: Properties, column: Column, totals: boolean, warn: Warn): ColumnLayout {
  const layout: ColumnLayout = { name: column.name };
  if (column.calculated) layout.formula = column.formula;
  const format = properties.get('NumberFormat');
  if (format && format.toLowerCase() !== 'general') {
    if (checkNumberFormat(format) === null) layout.format = format;
    else warn(`The number format of ${column.name} cannot be read.`);
  }
  const characters = numberOf(properties, 'ColumnWidth') ?? 0;
  const pixels = numberOf(properties, 'dbedit.Width') ?? 0;
  // A width that was chosen here stands as it is, until another program changes Excel's.
  if (pixels > 0 && charactersOf(pixels) === characters) layout.width = Math.min(MAX_WIDTH, pixels);
  else if (characters > 0) layout.width = pixelsOf(characters, column, layout.format);
  if (flagOf(properties, 'EntireColumn.Hidden')) layout.hidden = true;
  const calculation = numberOf(properties, 'TotalsCalculation');
  const total = (Object.keys(TOTALS) as (keyof typeof TOTALS)[]).find((name) => TOTALS[name] === calculation);
  if (totals && (total || calculation === COUNT_NUMBERS)) layout.total = total ?? 'count';
  return layout;
}

function readCriteria(groups: Groups, columns: readonly Column[], warn: Warn): Criteria {
  const find = columnFinder(columns);
  const sort: SortKey[] = [];
  for (let number = 1; groups.has(`SortFields(${number})`); number++) {
    const field = groups.get(`SortFields(${number})`) ?? NONE;
    const column = find(field.get('KeyfieldName') ?? '')?.name;
    const byColor = numberOf(field, 'SortOn');
    if (column === undefined || byColor || sort.some((key) => key.column === column)) continue;
    sort.push({ column, descending: numberOf(field, 'Order') === DESCENDING });
  }
  const own = ownCriteria(groups.get('')?.get('dbedit.Criteria'));
  const filters = own
    ? own.filters.flatMap((filter) => {
        const column = find(filter.column);
        return column ? [{ ...filter, column: column.name }] : [];
      })
    : columns.flatMap((column) => excelFilter(groups.get(column.name) ?? NONE, column, warn));
  return { sort, filters, search: own?.search ?? '' };
}

function ownCriteria(json: string | undefined): Omit<Criteria, 'sort'> | undefined {
  try {
    return json ? criteriaSchema.omit({ sort: true }).parse(JSON.parse(json)) : undefined;
  } catch {
    return undefined;
  }
}

function excelFilter(properties: Properties, column: Column, warn: Warn): Filter[] {
  if (!properties.has('AutoFilter.Criteria1')) return [];
  const filter = readAutoFilter(properties, column);
  if (!filter) warn(`The filter on ${column.name} is not supported.`);
  return filter ? [filter] : [];
}
