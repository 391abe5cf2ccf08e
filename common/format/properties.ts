/** The entries of a format or a view: a property of Excel's object model each, grouped by name. */
import type { Column } from '../catalog.ts';
import { parseAddress } from '../formula/address.ts';
import type { XmlElement } from './xml.ts';

export type Properties = ReadonlyMap<string, string>;

/** The add-in's own first column. */
export const ROW_NUMBER = '_RowNum';
export const NONE: Properties = new Map();
export const TOTALS = { sum: 1, average: 2, count: 3, min: 5, max: 6 } as const;

/** Where the table stood on Excel's sheet. */
export interface Placement {
  /** Names by sheet column, from the left. */
  names: Map<number, string>;
  left: number;
  /** The first data row. */
  top: number;
}

export function entry(name: string, property: string, value: string | number | boolean): XmlElement {
  const type = typeof value === 'string' ? 'String' : typeof value === 'number' ? 'Double' : 'Boolean';
  const text = value === true ? 'True' : value === false ? 'False' : String(value);
  return { tag: 'column', attributes: { name, property, value: text, type }, children: [] };
}

/** Finds a column by its exact name first, since two may differ by case alone. */
export function columnFinder(columns: readonly Column[]): (name: string) => Column | undefined {
  const exact = new Map(columns.map((column) => [column.name, column]));
  const folded = new Map(columns.map((column) => [column.name.toLowerCase(), column]));
  return (name) => exact.get(name) ?? folded.get(name.toLowerCase());
}

/** The entries, with the names of known columns spelled as the database does. */
export function entriesOf(parent: XmlElement | undefined, columns: readonly Column[]): XmlElement[] {
  const find = columnFinder(columns);
  return (parent?.children ?? [])
    .filter(({ tag }) => tag === 'column')
    .map((element) => {
      const name = element.attributes.name ?? '';
      return { ...element, attributes: { ...element.attributes, name: find(name)?.name ?? name } };
    });
}

/** The empty name stands for the whole table. */
export function propertiesByName(entries: readonly XmlElement[]): Map<string, Properties> {
  const groups = new Map<string, Map<string, string>>();
  for (const { name = '', property = '', value = '' } of entries.map(({ attributes }) => attributes)) {
    groups.set(name, (groups.get(name) ?? new Map()).set(property, value));
  }
  return groups;
}

export function placementOf(groups: ReadonlyMap<string, Properties>): Placement {
  const placed = [...groups]
    .flatMap(([name, properties]) => {
      const address = parseAddress(properties.get('Address') ?? '');
      return address ? [{ name, ...address }] : [];
    })
    .sort((a, b) => a.column - b.column);
  const names = new Map(placed.map(({ column, name }) => [column, name]));
  return { names, left: placed[0]?.column ?? 2, top: placed[0]?.row ?? 4 };
}

export function flagOf(properties: Properties, name: string): boolean | undefined {
  return properties.has(name) ? /^(?:true|-?1)$/i.test(properties.get(name) ?? '') : undefined;
}

export function numberOf(properties: Properties, name: string): number | undefined {
  const number = Number.parseFloat(properties.get(name)?.replace(',', '.') ?? '');
  return Number.isFinite(number) ? number : undefined;
}
