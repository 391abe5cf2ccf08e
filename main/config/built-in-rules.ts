import type { ConfigKind } from '../../common/setup.ts';
import type { ConfigTable } from './discover.ts';
import { EVENTS, HANDLER_TYPES, OBJECT_TYPES } from './events.ts';
import type { HandlerRow } from './rows.ts';

export const BUILT_IN = 'built in';

const LANGUAGES = ['en', 'de', 'es', 'fr', 'it', 'ja', 'ko', 'pt', 'ru', 'zh-hans', 'zh-hant'];

const LISTS: Partial<Record<ConfigKind, Record<string, readonly string[]>>> = {
  handlers: { event_name: [...EVENTS].sort(), handler_type: HANDLER_TYPES },
  objects: { table_type: OBJECT_TYPES },
  queries: { table_type: OBJECT_TYPES },
  translations: { language_name: LANGUAGES },
};

/** The columns of configuration tables that hold code. */
export function holdsCode(column: string): boolean {
  return /^(?:\w+_code|(?:insert|update|delete)_(?:object|procedure)|table_excel_format_xml|definition)$/i.test(column);
}

/** Drop-downs for a configuration table's own columns, where the database defines none. */
export function builtInRules(table: ConfigTable, own: HandlerRow[]): HandlerRow[] {
  return Object.entries(LISTS[table.kind] ?? {}).flatMap(([field, values]): HandlerRow[] => {
    const column = table.fields.find((name) => name?.toLowerCase() === field);
    const isListed = own.some((row) => row.column?.toLowerCase() === field && row.event?.endsWith('List'));
    if (!column || isListed) return [];
    const handler = { schema: null, name: '', type: 'VALUES', code: values.join(', ') };
    const event = 'SelectionList';
    return [
      {
        object: table.object,
        origin: BUILT_IN,
        column,
        event,
        eventText: event,
        handler,
        target: '',
        order: null,
        editParameters: null,
      },
    ];
  });
}
