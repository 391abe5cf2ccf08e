import type { Column, ColumnType } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import type { Description } from '../../common/description.ts';
import { named, sameName } from '../../common/names.ts';
import type { SqlSyntax } from '../../common/sql/scanner.ts';
import type { Rules } from '../config/rules.ts';
import { findersOf, inputsOf } from './callable.ts';
import { mapColumns, type Trace } from './trace.ts';
import { type ChangeHandler, OPERATIONS, type TableWriter, takes, type Writer, type Writers } from './writers.ts';

/** A table, and which of its columns stands behind each of the sheet's. */
export interface Mapping {
  /** Its `key` is one that the sheet shows whole, or empty. */
  base: Description;
  columns: Map<string, Column>;
}

/** How a sheet's edits reach the database. */
export interface Editing {
  writers: Writers;
  handlers: (ChangeHandler & { commits: boolean })[];
  mappings: Map<TableWriter, Mapping>;
  /** The table whose rows the sheet's stand for. */
  anchor: Mapping | null;
  /** What a new row takes in the anchor's columns that the sheet does not show. */
  unseen: Field[];
}

export interface EditingInputs {
  /** The sheet as its source gives it. */
  description: Description;
  /** All the source's columns, in order, shown or not. */
  names: string[];
  trace: Trace;
  /** The object itself, where it is a table or a view that the database can write to. */
  own: Description | null;
  writers: Writers;
  handlers: ChangeHandler[];
  broken: (string | null)[];
  rules: Rules;
  /** The columns that the parameters fix, by the anchor's names. */
  presets: Field[];
  syntax: SqlSyntax;
  /** Columns that a save reads only to pass them on. */
  unshown: string[];
}

function mappingOf(
  { description, names, trace, unshown }: EditingInputs,
  base: Description,
  how: TableWriter['how'],
): Mapping {
  const all =
    how === 'self'
      ? new Map(base.columns.map((column) => [column.name, column]))
      : mapColumns(trace, names, base, how === 'stated');
  const columns = new Map(
    [...all].filter(([name]) => !unshown.includes(name) && description.columns.some((column) => column.name === name)),
  );
  const shown = new Set([...columns.values()].map(({ name }) => name));
  const keys = [base.key, ...base.uniqueKeys.map((key) => key.columns)];
  return {
    base: { ...base, key: keys.find((key) => key.length > 0 && key.every((name) => shown.has(name))) ?? [] },
    columns,
  };
}

export function sheetName({ columns }: Mapping, baseName: string): string | undefined {
  return [...columns].find(([, column]) => column.name === baseName)?.[0];
}

/** Whether a routine or SQL code receives the column's value. */
export function consumes(writer: Writer | undefined, column: string): boolean {
  if (writer?.kind !== 'call') return false;
  return (
    takes(writer, /^json_(?:values|changes)/) || inputsOf(writer.callable).some(({ name }) => sameName(name, column))
  );
}

/** The handlers that an edit to the column runs. */
export function handlersOf(editing: Pick<Editing, 'handlers' | 'mappings'>, column: string): Editing['handlers'] {
  return editing.handlers.filter(({ column: own, writer }) => {
    if (own !== null && !sameName(own, column)) return false;
    if (writer.kind === 'table') return editing.mappings.get(writer)?.columns.get(column)?.canUpdate === true;
    return true;
  });
}

/** A handler for the whole table that never sees the new value cannot be what saves it. */
export function commitsCell({ commits, column: own, writer }: Editing['handlers'][number], column: string): boolean {
  return (
    commits &&
    (own !== null || writer.kind === 'table' || consumes(writer, column) || takes(writer, /^cell_(?:\w+_)?value$/))
  );
}

/** A result says less about a type than the table does. It must agree on the kind, since a routine may cast. */
function betterType(own: ColumnType, base: ColumnType): ColumnType {
  const refines =
    ['boolean', 'enum', 'json', 'uuid'].includes(base.kind) && ['integer', 'text', 'other'].includes(own.kind);
  const spelledAlike = base.kind !== 'boolean' || own.kind === 'boolean' || base.booleans?.[1] === '1';
  return (own.kind === base.kind || refines) && spelledAlike ? base : own;
}

function keyOf(columns: Column[], anchor: Mapping | null, { writers, handlers }: EditingInputs): string[] {
  const anchored = anchor?.base.key.flatMap((name) => sheetName(anchor, name) ?? []) ?? [];
  if (anchored.length > 0) return anchored;
  const remove = writers.delete;
  if (remove?.kind === 'call' && (remove !== writers.update || takes(remove, /^json_changes/))) {
    const key = inputsOf(remove.callable).flatMap(({ name }) => named(columns, name)?.name ?? []);
    // One that takes the whole row says nothing about which part finds it.
    if (key.length > 0 && key.length < columns.length) return key;
  }
  const id = named(columns, 'id')?.name;
  const calls = [writers.update, writers.merge, ...handlers.map(({ writer }) => writer)];
  return id !== undefined && calls.some((writer) => consumes(writer, id)) ? [id] : [];
}

/** Decides what can be edited: only what some writer or handler will carry to the database. */
export function planEditing(inputs: EditingInputs): { editing: Editing; description: Description } {
  const { description, trace, own, rules, broken } = inputs;
  const mappings = new Map<TableWriter, Mapping>();
  let reason = inputs.writers.reason;
  const usable = (writer: Writer | undefined): Writer | undefined => {
    if (writer?.kind !== 'table') return writer;
    const mapping = mappings.get(writer) ?? mappingOf(inputs, writer.base, writer.how);
    const { name, key, readOnlyReason } = writer.base;
    if (readOnlyReason !== null)
      reason ??=
        writer.how === 'self'
          ? readOnlyReason
          : `It ${writer.how === 'stated' ? 'saves to' : 'reads'} ${name}. ${readOnlyReason}`;
    else if (mapping.base.key.length > 0 || (writer.how === 'self' && key.length === 0))
      return mappings.set(writer, mapping) && writer;
    else if (key.length > 0) {
      const lacking = key.filter((part) => sheetName(mapping, part) === undefined);
      const role = lacking.length < key.length ? 'part of the key' : 'the key';
      reason ??= `It does not show ${lacking.join(' and ')}, ${role} of ${name}, so its rows cannot be found.`;
    } else reason ??= `It saves to ${name}, which has no key to find its rows by.`;
    return undefined;
  };
  const writers: Writers = { origin: inputs.writers.origin };
  for (const op of [...OPERATIONS, 'merge'] as const) writers[op] = usable(inputs.writers[op]);
  const handlers = inputs.handlers
    .filter(({ writer }) => usable(writer))
    .map((handler) => ({
      ...handler,
      commits: handler.target.commit || handler.writer.kind === 'table' || !(writers.update ?? writers.merge),
    }));
  const [written] = mappings.values();
  const source = own ?? trace.base;
  const anchor = written ?? (source && mappingOf(inputs, source, own ? 'self' : 'detected'));
  const visible = description.columns.filter(({ name }) => !inputs.unshown.includes(name));
  const key = own && anchor?.base.key.length === 0 && written ? [] : keyOf(visible, anchor, inputs);
  const shown = (baseName: string): string | undefined =>
    anchor ? sheetName(anchor, named(anchor.base.columns, baseName)?.name ?? baseName) : undefined;
  const presets = inputs.presets.map(([name, value]): Field => [shown(name) ?? name, value]);
  const unseen = inputs.presets.filter(([name]) => anchor && !shown(name) && named(anchor.base.columns, name));
  const editing: Editing = { writers, handlers, mappings, anchor, unseen };

  const carries = (writer: Writer | undefined, name: string, right: 'canInsert' | 'canUpdate'): boolean =>
    writer?.kind === 'table' ? mappings.get(writer)?.columns.get(name)?.[right] === true : consumes(writer, name);
  const may = (op: (typeof OPERATIONS)[number]): boolean => {
    const writer = writers[op] ?? (op === 'delete' ? undefined : writers.merge);
    return (
      writer !== undefined &&
      (writer.kind === 'call' || writer.base.can[op]) &&
      (op === 'update' || !rules.table('ProtectRows'))
    );
  };
  const [inserter, updater] = [writers.insert ?? writers.merge, writers.update ?? writers.merge];
  const finders = new Map(
    [updater, ...handlers.map(({ writer }) => writer)].map((writer) => [
      writer,
      writer?.kind === 'call' ? findersOf(writer.callable, inputs.syntax) : [],
    ]),
  );
  const columns = description.columns.map((column): Column => {
    const { name } = column;
    const base = anchor?.columns.get(name);
    const running = handlersOf(editing, name);
    const committing = running.filter((handler) => commitsCell(handler, name));
    const locked =
      inputs.unshown.includes(name) ||
      rules.column(name, 'DoNotChange') !== undefined ||
      broken.some((other) => other === null || sameName(other, name));
    const saved = !locked && !rules.column(name, 'DoNotSave');
    const takers =
      committing.length > 0
        ? committing.map(({ writer }) => writer)
        : saved && carries(updater, name, 'canUpdate')
          ? [updater]
          : [];
    // A routine finds its row by the key that it is given, so a changed key would lead it to another row.
    const keepsKey =
      key.includes(name) && (committing.length > 0 || updater?.kind === 'call' || writers.merge !== undefined);
    const findsRow = takers.some((writer) => finders.get(writer)?.some((finder) => sameName(finder, name)));
    const canUpdate = !locked && takers.length > 0 && !keepsKey && !findsRow;
    // A routine may fill in what the table requires, and is passed NULL where the table has a default.
    const viaCall = [inserter, ...takers].some((writer) => writer?.kind === 'call');
    const inherited = base && {
      type: betterType(column.type, base.type),
      nullable: base.nullable,
      default: base.default,
      generated: base.generated,
      comment: column.comment ?? base.comment,
    };
    return {
      ...column,
      ...(own ? {} : inherited),
      ...(viaCall ? { nullable: true, default: null } : {}),
      ...(viaCall && inserter?.kind === 'table' && base?.default ? { insertsDefault: true } : {}),
      canInsert: saved && may('insert') && carries(inserter, name, 'canInsert'),
      canUpdate,
      preset: presets.find(([preset]) => sameName(preset, name))?.[1],
      onChange: canUpdate && running.length > 0 ? (committing.length > 0 ? 'commit' : 'check') : undefined,
    };
  });
  const can = { insert: may('insert'), update: columns.some(({ canUpdate }) => canUpdate), delete: may('delete') };
  if (broken.length > 0) reason ??= 'One of its change handlers cannot run. See its warnings.';
  const foreignKeys = own
    ? description.foreignKeys
    : (anchor?.base.foreignKeys ?? []).flatMap((foreign) => {
        const names = foreign.columns.flatMap((name) => shown(name) ?? []);
        return names.length === foreign.columns.length ? [{ ...foreign, columns: names }] : [];
      });
  const readOnlyReason = Object.values(can).includes(true)
    ? null
    : (reason ?? 'The configuration leaves none of its columns to edit.');
  const transactional = description.transactional && (written?.base.transactional ?? true);
  const warnings = written && !own ? written.base.warnings : description.warnings;
  return {
    editing,
    description: { ...description, columns, key, can, readOnlyReason, foreignKeys, transactional, warnings },
  };
}
