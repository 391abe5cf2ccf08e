import { type Column, qualifiedName, resultColumn } from '../../common/catalog.ts';
import type { Chunk } from '../../common/chunk.ts';
import type { Description } from '../../common/description.ts';
import { fieldNamed, foldName, named } from '../../common/names.ts';
import type { Fact, Setup } from '../../common/setup.ts';
import { readOnlyDescription } from '../db/describe.ts';
import type { ResultColumn } from '../db/driver.ts';
import { webSaving, withCommands } from '../sources/saving.ts';
import { inputsOf } from './callable.ts';
import { declaredType } from './data-types.ts';
import { consumes, type Editing, planEditing } from './editing.ts';
import { withFormulas } from './formulas.ts';
import { pairingDescription, STATE, stateColumn } from './link-table.ts';
import { swappedLists, unfedHandlers } from './mistakes.ts';
import type { Opened } from './open.ts';
import { presetsOf } from './parameters.ts';
import { dressColumns, formatOf } from './presentation.ts';
import type { JsonForm } from './reshape.ts';
import { BY_NAME, modeOf, OPERATIONS, type Writer } from './writers.ts';

/** A query, with its columns known. */
export interface Resolved {
  opened: Opened;
  description: Description;
  editing: Editing;
  /** The source's own columns that the sheet shows, which may be followed by a state column. */
  selected: Column[];
  /** Those of `selected` that only a save has, and that no window may see. */
  unshown: string[];
  form?: JsonForm;
}

/** A window needs the key to save by even where it may not show it. */
function selectColumns({ subject: { body, rules }, query }: Opened, all: Column[]): Column[] {
  const listed = body.kind === 'relation' && body.fields.columns.length > 0 ? body.fields.columns : all;
  const shown = listed.filter(({ name }) => !rules.column(name, 'DoNotSelect'));
  const key = body.kind === 'relation' && query.context?.interactive ? body.description.key : [];
  const unseen = all.filter((column) => key.includes(column.name) && !shown.includes(column));
  return [...shown, ...unseen.map((column) => ({ ...column, hidden: true }))];
}

/** A routine that takes a column which the sheet leaves out must get its value, since NULL would wipe it. */
function passedUnshown({ purpose, writers, handlers }: Opened, all: Column[], shown: Column[]): Column[] {
  const callers = [writers.update, writers.delete, writers.merge, ...handlers.map(({ writer }) => writer)];
  const isPassed = (name: string): boolean => callers.some((writer) => consumes(writer, name));
  return purpose === 'save' ? all.filter(({ name }) => !shown.some((own) => own.name === name) && isPassed(name)) : [];
}

/** An input that nothing gives is NULL, which an update would write over what the row holds. */
function unfedInputs({ bar }: Opened, { writers, unseen }: Editing, columns: Column[]): string[] {
  const writer = writers.update ?? writers.merge;
  if (writer?.kind !== 'call' || columns.length === 0) return [];
  return inputsOf(writer.callable)
    .filter(({ name, fallback }) => (fallback ?? null) === null && !bar.scope.find(name))
    .filter(({ name }) => !named([...columns, ...bar.parameters], name) && fieldNamed(unseen, name) === undefined)
    .map(({ name }) => `${writer.culprit} takes “${name}”, which is no column or parameter, so it gets NULL.`);
}

/** In a cross-table only the values can be edited, and each goes to the handlers and writers as a row of its own. */
function formDescription(
  description: Description,
  editing: Editing,
  { rowKeys, axes, parameters }: JsonForm,
): Description {
  const { update, merge } = editing.writers;
  const handlers = editing.handlers.filter(({ writer }) => writer.kind === 'call');
  const onChange = handlers.some(({ commits }) => commits) ? 'commit' : handlers.length > 0 ? 'check' : undefined;
  const editable = onChange === 'commit' || (update ?? merge)?.kind === 'call';
  return {
    ...description,
    key: rowKeys,
    columns: description.columns.map((column) => {
      const canUpdate = editable && axes.has(column.name);
      return {
        ...column,
        canInsert: false,
        canUpdate,
        onChange: canUpdate ? onChange : undefined,
        hidden: rowKeys.includes(column.name) || undefined,
      };
    }),
    parameters: description.parameters.map((parameter) => {
      const { items = [], value = parameter.value } = named(parameters, parameter.name) ?? {};
      return {
        ...parameter,
        value,
        list: items.length > 0 ? { items, labelled: true, strict: true, dependsOn: [] } : parameter.list,
      };
    }),
    can: { insert: false, update: editable, delete: false },
    readOnlyReason: editable ? null : 'The configuration does not say how to save this form.',
  };
}

function nameOf(writer: Writer): string {
  if (writer.kind === 'table') return writer.base.target ? qualifiedName(writer.base.target) : writer.base.name;
  return writer.callable.kind === 'code' ? writer.callable.text : qualifiedName(writer.callable.object);
}

function factsOf({ subject, handlers, writers: { web } }: Opened, { writers }: Editing): Fact[] {
  const saving = [...OPERATIONS, 'merge' as const].flatMap((op): Fact[] => {
    const writer = writers[op];
    // A command's headers may hold a secret.
    const value = writer ? nameOf(writer) : op === 'merge' ? undefined : web?.[op]?.trim().split(/[\r\n]/)[0];
    return value ? [{ setting: `Save: ${op}`, column: null, value, origin: writers.origin }] : [];
  });
  const found = handlers.filter(({ origin }) => origin === BY_NAME);
  return [
    ...saving,
    ...found.map(({ writer, origin }) => ({ setting: 'Change', column: null, value: nameOf(writer), origin })),
    ...subject.rules.rows.map(({ event, eventText, column, handler, target, origin }) => ({
      setting: event ?? eventText,
      column,
      value: [handler.type === 'ATTRIBUTE' ? '' : handler.type, handler.name, handler.code.slice(0, 500), target]
        .filter(Boolean)
        .join(' · '),
      origin,
    })),
  ];
}

function savingOf({ subject }: Opened, editing: Editing, description: Description): Setup['saving'] {
  const [mapping] = editing.mappings.values();
  const mode = modeOf(editing.writers);
  const isReadOnly = description.readOnlyReason !== null;
  const written = [
    subject.object,
    ...[...editing.mappings.values(), ...(editing.anchor ? [editing.anchor] : [])].flatMap(
      ({ base }) => base.target ?? [],
    ),
  ];
  return {
    mode: isReadOnly ? 'none' : mode === 'none' ? 'change' : mode,
    table: isReadOnly ? null : (mapping?.base.target ?? null),
    alone:
      subject.rules.table('SaveWithoutTransaction') !== undefined ||
      editing.handlers.some(({ target }) => target.noTransaction),
    writes: [...new Set(written.map(({ name }) => foldName(name)))],
  };
}

function anchorOf({ pairing }: Opened, { anchor }: Editing): Setup['anchor'] {
  const table = anchor?.base.target;
  return anchor && table && !pairing
    ? { table, columns: [...anchor.columns].map(([shown, { name }]) => [name, shown]) }
    : null;
}

/** Puts the catalog's and the configuration's knowledge together. `result` has the columns of a routine or SQL code. */
export function describeQuery(opened: Opened, result: ResultColumn[], form?: JsonForm): Resolved {
  const { lookup, subject, bar, trace, pairing, query } = opened;
  const { body, object, rules } = subject;
  const language = query.context?.language;
  const source: Description =
    body.kind === 'relation'
      ? body.description
      : {
          ...readOnlyDescription(object.name, subject.type, ''),
          columns: result.map(({ name, type }) => resultColumn(name, type)),
          comment: body.kind === 'routine' ? body.routine.comment : null,
        };
  const shown = selectColumns(opened, source.columns);
  const unshown = passedUnshown(opened, source.columns, shown).map(({ name }) => name);
  const selected =
    unshown.length === 0
      ? shown
      : source.columns.filter(({ name }) => unshown.includes(name) || shown.some((own) => own.name === name));
  const planned = planEditing({
    ...opened,
    rules,
    description: { ...source, target: object, columns: selected, parameters: bar.parameters },
    names: source.columns.map(({ name }) => name),
    presets: presetsOf(bar, subject, trace),
    syntax: lookup.dialect.syntax,
    unshown,
  });
  const { editing } = planned;
  let { description } = planned;
  const warnings = [...opened.warnings, ...(form ? [] : unfedInputs(opened, editing, source.columns))];
  const { web } = opened.writers;
  if (web) description = withCommands(description, web, rules, warnings);
  else if (form) description = formDescription(description, editing, form);
  else if (pairing) description = pairingDescription(description, pairing);
  else if (rules.all('AddStateColumn').length > 0 && !named(selected, STATE) && selected.length > 0)
    description = {
      ...description,
      columns: [...description.columns, { ...stateColumn(description.can.delete), preset: '1' }],
      can: { ...description.can, update: description.can.update || description.can.delete },
    };
  const facts = factsOf(opened, editing);
  const typed = opened.lists
    .attach(description, facts)
    .map((column) => ({ ...column, type: declaredType(rules, column.name, column.type) ?? column.type }));
  const columns = withFormulas(subject, dressColumns(lookup, subject, typed, opened.looks, language, facts), warnings);
  for (const { column, origin } of source.columns.length > 0 && !form ? rules.rows : []) {
    if (column !== null && !named([...source.columns, ...columns, ...bar.parameters], column) && !subject.handler)
      warnings.push(`${origin}: ${object.name} has no column or parameter “${column}”.`);
  }
  if (source.columns.length > 0 && !form)
    warnings.push(
      ...unfedHandlers(opened.unasked, [...source.columns, ...columns], bar),
      ...swappedLists(rules, columns),
    );
  const translated = rules.table('DoNotTranslate') ? undefined : lookup.config.translations.find(language, object);
  const setup: Setup = {
    saving: web && description.readOnlyReason === null ? webSaving(web) : savingOf(opened, editing, description),
    anchor: anchorOf(opened, editing),
    handlers: opened.menu,
    format: formatOf(subject, columns, opened.looks, warnings, facts),
    arranges: body.kind === 'relation' && !pairing,
    unapproved: lookup.unapproved.size > 0 ? [...lookup.unapproved] : undefined,
    facts,
    warnings: [...new Set(warnings)],
  };
  const label = translated?.label ?? object.name;
  return {
    opened,
    editing,
    selected,
    unshown,
    form,
    description: { ...description, label, comment: translated?.comment ?? description.comment, columns, setup },
  };
}

export interface ReadSink {
  /** Called once, before any chunk. */
  describe(resolved: Resolved): void;
  /** Returning a promise holds the read back until it resolves. */
  chunk(chunk: Chunk): Promise<void> | undefined;
}
