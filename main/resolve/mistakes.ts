/** Finds the handlers rows that raise no error, but cannot do what their author meant. */
import { type Column, isNumeric, type ObjectName, qualifiedName } from '../../common/catalog.ts';
import { parseTarget } from '../../common/handlers/target.ts';
import { named } from '../../common/names.ts';
import { USER_EVENTS } from '../../common/setup.ts';
import { parseDecimal } from '../../common/values/decimal-text.ts';
import { quoteValue } from '../../common/values/value.ts';
import type { Configuration } from '../config/configuration.ts';
import type { EventName } from '../config/events.ts';
import { parseObjectName } from '../config/object-names.ts';
import { RowIndex } from '../config/row-index.ts';
import type { ConfigRow, HandlerRow } from '../config/rows.ts';
import type { Rules } from '../config/rules.ts';
import { type Input, inputsOf } from './callable.ts';
import type { Lookup } from './lookup.ts';
import { kindOf } from './menu.ts';
import type { Bar } from './parameters.ts';
import { tolerate } from './run.ts';
import { culpritOf, resolveReference, type Subject } from './subject.ts';

const NEED_COLUMN: EventName[] = ['ValidationList', 'SelectionList', 'ParameterValues', 'DefaultValue'];
const MOST_STRAYS = 20;

/** A handler that runs with no dialog, so that only the sheet can give it values. */
export interface Unasked {
  row: HandlerRow;
  inputs: Input[];
}

function faultOf(row: HandlerRow): string | undefined {
  const { event, column, handler } = row;
  if (!event) return `the event “${row.eventText}” is not known.`;
  if (column === null && NEED_COLUMN.includes(event)) return `${event} needs a COLUMN_NAME.`;
  if ((event === 'Actions' || event === 'ContextMenu') && handler.name === '' && kindOf(row).kind !== 'separator')
    return 'a menu item needs a HANDLER_NAME, which is its caption.';
  const { place, name } = parseTarget(row.target);
  const option = place === 'saveas' || event === 'SelectPeriod' ? undefined : /(?<![^\s,;])_[^\s,;]+/.exec(name)?.[0];
  return option && `“${option}” is no option of TARGET_WORKSHEET, so it counts as part of a sheet’s name.`;
}

/** What is wrong with an object's rows, whatever its columns are. */
export function rowMistakes({ rows }: Rules): string[] {
  return rows.flatMap((row) => {
    const fault = faultOf(row);
    return fault ? `${row.origin}: ${fault}` : [];
  });
}

export async function unaskedHandlers(lookup: Lookup, { object, rules }: Subject): Promise<Unasked[]> {
  const unasked: Unasked[] = [];
  for (const row of rules.all(...USER_EVENTS)) {
    if ((row.editParameters ?? row.event === 'Actions') || kindOf(row).kind !== 'query') continue;
    const read = async (): Promise<Input[]> => {
      // One that cannot be found has its warning from the menu.
      const found = await tolerate([], '', () => resolveReference(lookup, row.handler, object.schema));
      return found?.body.kind === 'code' || found?.body.kind === 'routine' ? inputsOf(found.body) : [];
    };
    const key = `inputs ${JSON.stringify([object.schema, row.handler])}`;
    unasked.push({ row, inputs: await lookup.remember(key, read, true) });
  }
  return unasked;
}

/** Optional inputs are common, so only a handler that gets no value at all is taken for a slip. */
export function unfedHandlers(unasked: Unasked[], columns: Column[], { parameters, scope }: Bar): string[] {
  const isFed = ({ name, fallback }: Input): boolean =>
    fallback !== undefined || Boolean(named([...columns, ...parameters], name) ?? scope.find(name));
  return unasked.flatMap(({ row, inputs }) =>
    inputs[0] && !inputs.some(isFed)
      ? `${culpritOf(row)} takes “${inputs[0].name}”, which is no column or parameter, so it gets NULL.`
      : [],
  );
}

/** Lists of `name, id`, where `id, name` was meant. */
export function swappedLists(rules: Rules, columns: Column[]): string[] {
  return columns.flatMap(({ name, type, list }) => {
    const row = rules.column(name, 'ValidationList', 'SelectionList');
    const [key, label = ''] = list?.items[0] ?? [];
    return row && isNumeric(type) && typeof key === 'string' && !parseDecimal(key) && parseDecimal(label)
      ? `${culpritOf(row)}: ${name} cannot store ${quoteValue(key)}. Put the key first in the list, and its label second.`
      : [];
  });
}

/** The rows for objects that are not there, which no sheet would ever report. */
export function strayRows({ handlers, objects }: Configuration, existing: ObjectName[]): string[] {
  const known = new RowIndex(existing.map((object) => ({ object, origin: '' })));
  const handlerNames = new Set(handlers.all.map(({ handler }) => handler.name.toLowerCase()));
  const strays = new Map<string, string>();
  // Frameworks keep their version in a row that names no object.
  const rules = handlers.all.filter(({ event }) => event !== 'Information' && event !== 'License');
  const rows: ConfigRow[] = [...rules, ...objects.all.filter(({ list }) => list === null)];
  for (const { object, origin } of rows) {
    const name = qualifiedName(object);
    if (strays.size >= MOST_STRAYS) break;
    if (strays.has(name) || handlerNames.has(object.name.toLowerCase()) || known.of(object).length > 0) continue;
    const meant = known.of({ schema: null, name: parseObjectName(object.name).name })[0]?.object;
    const hint = meant?.schema
      ? ` For ${qualifiedName(meant)}, TABLE_SCHEMA is ${meant.schema} and TABLE_NAME is ${meant.name}.`
      : '';
    strays.set(name, `${origin}: “${name}” does not exist, or you may not read it.${hint}`);
  }
  return [...strays.values()];
}
