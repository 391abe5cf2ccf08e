import { counted } from '../../common/counts.ts';
import { sameName } from '../../common/names.ts';
import type { ServerWorkbook } from '../../common/setup.ts';
import { EMPTY_LAYOUT } from '../../common/sheet/configured-layout.ts';
import type { StoredSheet } from '../../common/workbook.ts';
import { connectionOf } from '../app/state.ts';
import { showPicker } from '../ui/Picker.tsx';
import { mayReplaceWorkbook, showWorkbook } from './workbook.ts';

async function build(connection: string, { sheets: listed, language }: ServerWorkbook): Promise<void> {
  const { profile, catalog } = connectionOf(connection) ?? {};
  if (!profile || !(await mayReplaceWorkbook())) return;
  const sheets: StoredSheet[] = [];
  for (const { title, object, list, parameters } of listed) {
    const alike = catalog?.objects.filter(
      ({ schema, name }) =>
        sameName(name, object.name) && (object.schema === null || schema === null || sameName(schema, object.schema)),
    );
    const {
      schema,
      name,
      label = object.name,
    } = alike?.find((found) => found.name === object.name) ?? alike?.[0] ?? { ...object, label: undefined };
    // Tables that share a sheet in Excel become its panes.
    const master = sheets[listed.findIndex((other) => other.title === title)];
    sheets.push({
      id: crypto.randomUUID(),
      title: master || title === name ? label : title,
      connection,
      source: {
        kind: 'object',
        schema,
        name,
        list: catalog?.queryLists.find((known) => list && sameName(known.object.name, list.name))?.object,
      },
      parameters,
      layout: EMPTY_LAYOUT,
      pane: master && { master: master.id, side: 'bottom', share: 0.5, links: [] },
      edits: [],
    });
  }
  const first = sheets.find((_, index) => listed[index]?.preferred) ?? sheets[0];
  showWorkbook({
    workbook: { connections: [profile], sheets, activeSheet: first?.id ?? null, language: language ?? undefined },
    path: null,
    modified: false,
  });
}

export function newFromServer(connection: string): Promise<void> {
  const items = (connectionOf(connection)?.catalog?.workbooks ?? []).map((workbook) => ({
    label: workbook.name,
    hint: counted(workbook.sheets.length, 'sheet'),
    run: () => build(connection, workbook),
  }));
  return showPicker({ title: 'Workbooks on the server', items, empty: 'This database defines no such workbook.' });
}
