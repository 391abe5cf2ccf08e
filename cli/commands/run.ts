import { resolve } from 'node:path';
import type { Column } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { rowsOf } from '../../common/chunk.ts';
import type { ExportSheet } from '../../common/export.ts';
import { cellFacts, neutralValue } from '../../common/handlers/event.ts';
import { type Table, transposed } from '../../common/handlers/transpose.ts';
import { ListIndex } from '../../common/list-index.ts';
import { fieldNamed, named, sameName } from '../../common/names.ts';
import type { HandlerEvent } from '../../common/query.ts';
import type { Handler } from '../../common/setup.ts';
import { type Value, valueText } from '../../common/values/value.ts';
import type { Database } from '../../main/db/database.ts';
import { parseSaveAs } from '../../main/export/csv.ts';
import { xlsxOf } from '../../main/export/xlsx.ts';
import { launchCommand } from '../../main/handlers/launch.ts';
import { type Prepared, prepareHandler } from '../../main/handlers/prepare.ts';
import { saveAs } from '../../main/handlers/save-as.ts';
import { type LoadRequest, loadRows } from '../../main/query/load.ts';
import type { Opened } from '../../main/resolve/open.ts';
import { resolveQuery } from '../../main/resolve/read.ts';
import { Rereader } from '../../main/save/reread.ts';
import { type Row, tableOf } from '../../main/save/rows.ts';
import { writeAtomically } from '../../main/storage/files.ts';
import { readRow } from '../changes-file.ts';
import { EXIT, Exit, tell } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { type ObjectOptions, refuseUnknown, settledQuery, withObject } from '../object.ts';
import { printJson, refuseDatabaseFile } from '../output.ts';

export interface RunOptions extends ObjectOptions {
  row?: string;
  column?: string;
  trust?: boolean;
  out?: string;
}

function chooseHandler({ menu, subject }: Opened, name: string, column: string | undefined): Handler {
  const items = menu.filter(({ kind }) => kind !== 'separator');
  const alike = items.filter(
    (item) =>
      sameName(item.name, name) ||
      sameName(item.label, name) ||
      name.toLowerCase().endsWith(`.${item.name.toLowerCase()}`),
  );
  const found =
    alike.find((item) => item.column !== null && sameName(item.column, column ?? '')) ??
    alike.find((item) => item.column === null) ??
    alike[0];
  if (found) return found;
  const others = [...new Set(items.map((item) => `“${item.name}”`))].join(', ');
  throw new Exit(
    EXIT.failed,
    `${subject.object.name} has no handler “${name}”. ${others ? `It has: ${others}.` : 'It has none.'}`,
  );
}

/** The row as the grid would have it: where the given values single one out, with its other values too. */
async function eventOf(opened: Opened, handler: Handler, options: RunOptions): Promise<HandlerEvent> {
  const wanted = options.column ?? handler.column;
  if (options.row === undefined && wanted === null) return { row: [], column: null };
  const resolved = await resolveQuery(opened);
  const { description } = resolved;
  const column = wanted === null ? undefined : named(description.columns, wanted);
  if (wanted !== null && !column) throw new Exit(EXIT.usage, `${description.name} has no column “${wanted}”.`);
  const given = readRow(options.row ?? '{}', description);
  const known = given.flatMap(([name, value]): [Column, Value][] => {
    const own = named(description.columns.slice(0, resolved.selected.length), name);
    return own ? [[own, value]] : [];
  });
  const keyed = known.filter(([own]) => description.key.includes(own.name));
  const expected = new Map(keyed.length > 0 && keyed.length === description.key.length ? keyed : known);
  const sought = { table: tableOf(opened.lookup.dialect, description), key: null, expected } as Row;
  const [[found, another] = []] =
    expected.size > 0 ? await new Rereader(resolved).find([sought], 'look').catch(() => []) : [];
  // What was only looked up must not outrank a parameter that was spelled out.
  const rest = [...(found && !another ? found : [])].filter(
    ([own]) => fieldNamed(options.param, own.name) === undefined,
  );
  const values = new Map([...rest, ...known]);
  const row = [...values].map(([{ name, type }, value]): Field => [name, neutralValue({ value, type })]);
  const facts = column && cellFacts(column.type, description.columns.indexOf(column), undefined);
  return {
    row: [...row, ...given.filter(([name]) => !named(description.columns, name))],
    column: column?.name ?? null,
    ...facts,
  };
}

function demandTrust({ trust }: RunOptions, deed: string): void {
  if (!trust) throw new Exit(EXIT.failed, `${deed}\nNothing was done. Add --trust to allow it.`);
}

async function gatherSheet(database: Database, request: LoadRequest): Promise<ExportSheet & { shown: Column[] }> {
  const sheet: ExportSheet & { shown: Column[] } = { title: '', columns: [], rows: [], shown: [] };
  await interruptible((signal) =>
    loadRows(
      database,
      request,
      {
        describe: ({ label, columns }) => Object.assign(sheet, { title: label, columns, shown: columns }),
        chunk: (chunk) => void sheet.rows.push(...rowsOf(chunk)),
      },
      signal,
    ),
  );
  return sheet;
}

async function writeReport(database: Database, opened: Opened, handler: Handler, options: RunOptions): Promise<string> {
  const path = resolve(options.out ?? `${handler.name.replace(/[^\p{L}\p{N} _-]/gu, '_')}.xlsx`);
  refuseDatabaseFile(database, path);
  demandTrust(options, `${handler.name} writes the file ${path}`);
  const queries: LoadRequest[] = handler.sheets.length > 0 ? [] : [settledQuery(opened)];
  for (const name of handler.sheets) {
    const object = opened.lookup.config.workbooks
      .flatMap(({ sheets }) => sheets)
      .find(({ title }) => sameName(title, name))?.object;
    const wanted = object ? [object.schema, object.name].filter(Boolean).join('.') : name;
    queries.push(await withObject(database, wanted, options, { for: 'rows' }, async (other) => settledQuery(other)));
  }
  const sheets: ExportSheet[] = [];
  for (const query of queries) {
    const { title, shown, rows } = await gatherSheet(database, query);
    const indexes = shown.map(({ list, type }) => (list?.labelled && !list.lookup ? new ListIndex(list, type) : null));
    sheets.push({
      title,
      columns: shown.map(({ label, type }, at) => ({ label, type: indexes[at] ? { name: '', kind: 'text' } : type })),
      rows: rows.map((row) => row.map((value, at) => indexes[at]?.labelOf(value) ?? value)),
    });
  }
  writeAtomically(path, await xlsxOf(sheets));
  return path;
}

async function runQuery(
  database: Database,
  opened: Opened,
  handler: Handler,
  { inputs }: Prepared,
  options: RunOptions,
): Promise<Table & { file?: string }> {
  const request: LoadRequest = {
    source: { kind: 'handler', owner: opened.subject.object, handler: handler.id },
    parameters: inputs.flatMap(({ name, value }): Field[] => (value === undefined ? [] : [[name, value]])),
    context: opened.query.context,
  };
  if (handler.target.place !== 'saveas') {
    const { shown, rows } = await gatherSheet(database, { ...request, mayWrite: true, bare: true });
    return transposed({ columns: shown.map(({ name }) => name), rows }, handler.target);
  }
  const stated = parseSaveAs(handler.target.name);
  const path = resolve(options.out ?? stated.file ?? `${handler.name.replace(/[^\p{L}\p{N} _-]/gu, '_')}.csv`);
  refuseDatabaseFile(database, path);
  demandTrust(options, `${handler.name} writes the file ${path}`);
  const written: Value[][] = [];
  await interruptible((signal) =>
    saveAs(database, request, { ...stated, path, signal, onRows: (rows) => written.push(...rows) }),
  );
  return { columns: (written.shift() ?? []).map(String), rows: written, file: path };
}

export async function run(database: Database, name: string, wanted: string, options: RunOptions): Promise<void> {
  const { opened, handler, prepared } = await withObject(database, name, options, { for: 'sheet' }, async (found) => {
    const item = chooseHandler(found, wanted, options.column);
    const { parameters, context } = settledQuery(found);
    const event = await eventOf(found, item, options);
    const ready = await prepareHandler(found.lookup, {
      owner: found.subject.object,
      handler: item.id,
      event,
      parameters,
      context,
      withLists: true,
    });
    refuseUnknown(
      found,
      options.param,
      ready.inputs.map((input) => input.name),
    );
    return { opened: found, handler: item, prepared: ready };
  });
  const { link, command, row } = prepared;
  const target = row.target.trim() || null;
  if (link !== undefined) return printJson({ target, url: link });
  if (command) {
    demandTrust(options, `${handler.name} runs this command:\n  ${command.text}`);
    const { status, output } = await interruptible((signal) => launchCommand(command, { signal }));
    printJson({ target, columns: [], rows: [], command: command.text, status, output });
    if (status !== 0) throw new Exit(EXIT.failed, `The command ended with status ${status}.`);
    return;
  }
  if (handler.kind === 'report')
    return printJson({ target, columns: [], rows: [], file: await writeReport(database, opened, handler, options) });
  if (handler.kind === 'pdf')
    throw new Exit(EXIT.failed, `${handler.name} makes a PDF, which only the desktop app can do.`);
  if (handler.kind !== 'query') {
    tell(`${handler.name} works on the sheets of a window, so it does nothing here.`);
    return printJson({ target, columns: [], rows: [] });
  }
  const { rows, ...rest } = await runQuery(database, opened, handler, prepared, options);
  printJson({ target, ...rest, rows: rows.map((values) => values.map(valueText)) });
}
