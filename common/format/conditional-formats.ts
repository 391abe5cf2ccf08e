/** Gathers the `FormatConditions(n).*` entries into Excel's conditional formats. */
import { parseAddress } from '../formula/address.ts';
import { MAX_RULES } from './format.ts';
import { flagOf, type Placement, type Properties, ROW_NUMBER } from './properties.ts';
import type { XmlElement } from './xml.ts';

export const CONDITION_PROPERTY = /^FormatConditions\((\d+)\)\.(.+)$/;

export interface ConditionalFormat {
  /** The name that its entries carry. */
  owner: string;
  /** These two are without the `FormatConditions(n).` prefix. */
  entries: XmlElement[];
  properties: Properties;
  /** The sheet columns that it covers; empty when the format has no addresses. */
  targets: number[];
  wholeTable: boolean;
  /** Its formulas are written for the cell at `left` and `top`. */
  left: number;
  top: number;
  bottom: number;
}

/** Stops one past `MAX_RULES`, so that a caller can tell. */
export function conditionalFormats(entries: readonly XmlElement[], placement: Placement): ConditionalFormat[] {
  const groups = new Map<string, XmlElement[]>();
  for (const element of entries) {
    const [, number, property] = CONDITION_PROPERTY.exec(element.attributes.property ?? '') ?? [];
    if (property === undefined) continue;
    const key = `${number} ${element.attributes.name}`;
    if (!groups.has(key) && groups.size <= MAX_RULES) groups.set(key, []);
    groups.get(key)?.push({ ...element, attributes: { ...element.attributes, property } });
  }
  return [...groups.values()].map((group) => describe(group, placement));
}

function describe(entries: XmlElement[], { names, left, top }: Placement): ConditionalFormat {
  const owner = entries[0]?.attributes.name ?? '';
  const properties = new Map(entries.map(({ attributes: { property = '', value = '' } }) => [property, value]));
  const areas = (properties.get('AppliesTo.Address') ?? '').split(/[,;]/, 256).flatMap((area) => {
    const [from, to = from] = area.trim().split(':').map(parseAddress);
    return from && to ? [{ from, to }] : [];
  });
  const wholeTable = flagOf(properties, 'AppliesToTable') ?? (areas.length === 0 && [ROW_NUMBER, ''].includes(owner));
  const covers = (at: number): boolean =>
    areas.length === 0 ? names.get(at) === owner : areas.some(({ from, to }) => from.column <= at && at <= to.column);
  const targets = [...names.keys()].filter((at) => wholeTable || covers(at));
  return {
    owner,
    entries,
    properties,
    targets,
    wholeTable,
    left: areas[0]?.from.column ?? targets[0] ?? left,
    top: areas[0]?.from.row ?? top,
    bottom: Math.max(top, ...areas.map(({ to }) => to.row)),
  };
}
