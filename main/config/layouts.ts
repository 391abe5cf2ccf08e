import type { ConfigKind } from '../../common/setup.ts';

interface Layout {
  kind: ConfigKind;
  /** The columns that make a table one of this kind. */
  required: string[];
  /** The columns to read, with `|` between the names that one has had. Older versions lack some. */
  fields: string[];
}

function layout(kind: ConfigKind, required: string, fields: string): Layout {
  return { kind, required: required.split(' '), fields: fields.trim().split(/\s+/) };
}

const LAYOUTS = [
  layout(
    'handlers',
    'table_name column_name event_name handler_name',
    `table_schema table_name column_name event_name handler_schema handler_name handler_type handler_code
     target_worksheet menu_order edit_parameters`,
  ),
  layout(
    'parameters',
    'table_name|specific_name parameter_name select_name',
    'table_schema|specific_schema table_name|specific_name parameter_name select_schema select_name select_type select_code',
  ),
  layout(
    'objects',
    'table_name table_type insert_object update_object delete_object',
    'table_schema table_name table_type table_code insert_object update_object delete_object',
  ),
  layout(
    'queries',
    'table_name table_type insert_procedure update_procedure delete_procedure',
    'table_schema table_name table_type table_code insert_procedure update_procedure delete_procedure',
  ),
  layout(
    'translations',
    'table_name language_name translated_name',
    'table_schema table_name column_name language_name translated_name translated_desc translated_comment',
  ),
  layout('formats', 'table_name table_excel_format_xml', 'table_schema table_name table_excel_format_xml app'),
  layout('workbooks', 'name template definition', 'name definition table_schema'),
];

/** Every layout has one of these columns. */
export const MARKERS = ['table_name', 'specific_name', 'definition'];

export const MOST_FIELDS = Math.max(...LAYOUTS.map(({ fields }) => fields.length));

export interface Match {
  kind: ConfigKind;
  /** The table's own spelling of each of the layout's fields, where it has it. */
  fields: (string | undefined)[];
  id: string | undefined;
}

/** What kind of configuration a table with these columns holds, if any. */
export function matchLayout(columns: string[]): Match | null {
  const spelled = (field: string): string | undefined =>
    columns.find((column) => field.split('|').includes(column.toLowerCase()));
  const found = LAYOUTS.find(({ required }) => required.every(spelled));
  return found ? { kind: found.kind, fields: found.fields.map(spelled), id: spelled('id') } : null;
}
