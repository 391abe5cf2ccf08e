import { isLink } from '../../common/handlers/link.ts';
import { namesIn, parseTarget } from '../../common/handlers/target.ts';
import { type Handler, USER_EVENTS } from '../../common/setup.ts';
import { parseBraces, placeholdersOf } from '../../common/sql/parameters.ts';
import { QUERY_TYPES } from '../config/events.ts';
import { isStatement } from '../config/object-names.ts';
import { RowIndex } from '../config/row-index.ts';
import type { HandlerRow } from '../config/rows.ts';
import type { Lookup } from './lookup.ts';
import { culpritOf, definitionOf, handlerIds, type Subject } from './subject.ts';

const KINDS: Record<string, Handler['kind']> = {
  MENUSEPARATOR: 'separator',
  REFRESH: 'refresh',
  SELECTSHEET: 'select',
  SHOWSHEETS: 'show',
  HIDESHEETS: 'hide',
  PDF: 'pdf',
  REPORT: 'report',
};

export function kindOf({ handler: { type, code }, target }: HandlerRow): Pick<Handler, 'kind' | 'disabled'> {
  if (type === '' || QUERY_TYPES.includes(type)) return { kind: 'query' };
  if (type === 'CMD') return { kind: isLink(code) ? 'link' : 'command' };
  if (type === 'HTTP' && ['default', 'browser'].includes(parseTarget(target).place)) return { kind: 'link' };
  if (type === 'HTTP' || type === 'TEXT') return { kind: 'query' };
  if (type === 'MACRO') return { kind: 'none', disabled: 'This is a macro, which needs Excel.' };
  const kind = Object.hasOwn(KINDS, type) ? KINDS[type] : undefined;
  return kind ? { kind } : { kind: 'none', disabled: `The handler type “${type}” is not known.` };
}

/** A link whose whole address, or whose recipient, is a cell's value leads nowhere while that is empty. */
function needsOf(code: string): string[] {
  const [, name] = /^(?:https?:\/\/|mailto:)?(\{[^{}]+\})(?:$|[?&])/i.exec(code.trim()) ?? [];
  return placeholdersOf(parseBraces(name ?? '')).flatMap((placeholder) =>
    placeholder.fallback ? [] : placeholder.name,
  );
}

async function isMissing(lookup: Lookup, { handler }: HandlerRow): Promise<boolean> {
  if (
    (['CODE', 'HTTP', 'TEXT'].includes(handler.type) && handler.code.trim() !== '') ||
    isStatement(handler.code) ||
    definitionOf(lookup, handler)
  )
    return false;
  const index = async (): Promise<RowIndex<{ object: HandlerRow['object']; origin: string }>> =>
    new RowIndex((await lookup.catalog()).objects.map((object) => ({ object, origin: '' })));
  return (await lookup.remember('catalog index', index, true)).of(handler).length === 0;
}

/** The handlers that the user can set off, in menu order. */
export async function menuOf(
  lookup: Lookup,
  { object, rules }: Subject,
  language: string | undefined,
  warnings: string[],
): Promise<Handler[]> {
  const listed: [order: number, handler: Handler][] = [];
  for (const [id, row] of handlerIds(rules.rows)) {
    const event = USER_EVENTS.find((known) => known === row.event);
    if (!event) continue;
    const { name, schema, code, type } = row.handler;
    const { kind, disabled } = kindOf(row);
    const target = parseTarget(row.target);
    if (disabled && type !== 'MACRO') warnings.push(`${culpritOf(row)}: ${disabled}`);
    if (kind === 'query' && (await isMissing(lookup, row)))
      warnings.push(`${culpritOf(row)}: “${name}” does not exist, or you may not run it.`);
    const translated = lookup.config.translations.find(language, { schema: schema ?? object.schema, name });
    listed.push([
      row.order ?? 0,
      {
        id,
        event,
        column: row.column,
        name,
        label: translated?.label ?? name,
        comment: translated?.comment ?? null,
        kind,
        target,
        sheets: namesIn(kind === 'show' || kind === 'hide' ? code : target.name),
        confirm: row.editParameters ?? event === 'Actions',
        needs: kind === 'link' ? needsOf(code) : [],
        disabled,
        origin: row.origin,
      },
    ]);
  }
  return listed.sort(([a], [b]) => a - b).map(([, handler]) => handler);
}
