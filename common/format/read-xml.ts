import type { Column } from '../catalog.ts';
import { MAX_VIEWS, type TableFormat } from './format.ts';
import { formulaColumnsOf } from './formula-columns.ts';
import { entriesOf, propertiesByName } from './properties.ts';
import { readLayout, readView } from './read-layout.ts';
import { readRules } from './read-rules.ts';
import { warnInto } from './warnings.ts';
import { childOf, parseTable } from './xml.ts';

export function readFormatXml(xml: string, stored: readonly Column[]): TableFormat {
  const table = parseTable(xml);
  if (typeof table === 'string') return { layout: null, rules: [], views: [], warnings: [table] };
  const warnings: string[] = [];
  const warn = warnInto(warnings);
  const entries = entriesOf(childOf(table, 'columnFormats'), stored);
  const columns = [...stored, ...formulaColumnsOf(propertiesByName(entries), stored)];
  const layout = readLayout(propertiesByName(entries), columns, warn);
  const named =
    childOf(table, 'views')?.children.filter(({ tag, attributes }) => tag === 'view' && attributes.name) ?? [];
  if (named.length > MAX_VIEWS) warn(`Only the first ${MAX_VIEWS} views are listed.`);
  const views = named.slice(0, MAX_VIEWS).map((view) => ({
    name: view.attributes.name ?? '',
    layout: readView(propertiesByName(entriesOf(view, columns)), layout, columns, warn),
  }));
  return { layout, rules: readRules(entries, columns, warn), views, warnings };
}
