import { dirname } from 'node:path';
import type { ObjectName, Parameter } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { DbeditError } from '../../common/errors.ts';
import { planCommand } from '../../common/handlers/command.ts';
import type { CommandPlan } from '../../common/handlers/command-plan.ts';
import { eventValues } from '../../common/handlers/event.ts';
import { fillLink, type TextOf } from '../../common/handlers/link.ts';
import { fieldNamed, named } from '../../common/names.ts';
import type { HandlerRequest } from '../../common/query.ts';
import { parseBraces, placeholdersOf } from '../../common/sql/parameters.ts';
import { valueText } from '../../common/values/value.ts';
import type { HandlerRow } from '../config/rows.ts';
import { Rules } from '../config/rules.ts';
import { inputsOf } from '../resolve/callable.ts';
import type { Lookup } from '../resolve/lookup.ts';
import { kindOf } from '../resolve/menu.ts';
import { resolveBar } from '../resolve/parameters.ts';
import { blame } from '../resolve/run.ts';
import { builtInOf, Scope } from '../resolve/scope.ts';
import { culpritOf, handlerOf, type Subject, subjectOf } from '../resolve/subject.ts';
import { NO_TRACE } from '../resolve/trace.ts';

export interface Prepared {
  row: HandlerRow;
  inputs: Parameter[];
  link?: string;
  command?: CommandPlan & { cwd: string | undefined };
}

/** A link or a command has parameters as SQL code does, and so can have their types, lists and translations. */
function textSubject({ config }: Lookup, owner: ObjectName, row: HandlerRow): Subject {
  const { schema, name, code } = row.handler;
  const object = { schema: schema ?? owner.schema, name };
  const body = { kind: 'code' as const, text: code, statements: [], inputs: placeholdersOf(parseBraces(code)) };
  return { object, type: 'code', body, rules: new Rules(config.handlers.of(object)), entries: [], exact: true };
}

function eventScope({ owner, parameters = [], context, event }: HandlerRequest, row: HandlerRow): Scope {
  return Scope.of(owner, context)
    .withFields('parameter', parameters)
    .withFields('row', event.row)
    .withBuiltIns({ ...eventValues(event), event_name: row.event });
}

/** Finds the value of each of a handler's inputs. It runs nothing but the queries of their lists. */
export async function prepareHandler(lookup: Lookup, request: HandlerRequest): Promise<Prepared> {
  const { owner, handler, context, given = [] } = request;
  const row = handlerOf(lookup, owner, handler);
  const { kind, disabled } = kindOf(row);
  if (disabled) throw new DbeditError('invalid', `${row.handler.name} cannot run. ${disabled}`);
  if (kind !== 'query' && kind !== 'link' && kind !== 'command') return { row, inputs: [] };
  const source = { kind: 'handler' as const, owner, handler };
  const subject = kind === 'query' ? await subjectOf(lookup, source) : textSubject(lookup, owner, row);
  const { body } = subject;
  const names =
    body.kind === 'relation'
      ? body.fields.where.map(({ parameter }) => parameter)
      : inputsOf(body).map(({ name }) => name);
  const scope = eventScope(request, row);
  const found = names.flatMap((name) => {
    const stated = fieldNamed(given, name);
    const argument = stated === undefined ? scope.find(name) : { value: stated, from: undefined };
    // A default in a link or command is there for an empty cell too.
    const isText = body.kind === 'outside' || (kind !== 'query' && body.kind === 'code');
    const yields = isText && !argument?.value && named(body.inputs, name)?.fallback;
    return argument && !yields ? [{ name, ...argument }] : [];
  });
  const parameters = found.map(({ name, value }): Field => [name, value]);
  try {
    const listOf = request.withLists ? async () => undefined : undefined;
    const bar = await resolveBar(
      lookup,
      subject,
      NO_TRACE,
      { source, parameters, context },
      { fields: [], listOf, warnings: [] },
    );
    const builtIn = found.filter(({ name }) => builtInOf(name) && !named(bar.parameters, name));
    const inputs: Parameter[] = [
      ...bar.parameters
        .filter(({ name }) => names.includes(name))
        .map((input) => ({ ...input, from: named(found, input.name)?.from })),
      ...builtIn.map(({ name, value, from }) => ({
        name,
        label: name,
        type: { name: '', kind: 'text' as const },
        value,
        from,
      })),
    ];
    const textOf: TextOf = ({ name }) => valueText(named(inputs, name)?.value ?? null) ?? '';
    if (kind === 'link') return { row, inputs, link: fillLink(row.handler.code, textOf) };
    if (kind === 'query') return { row, inputs };
    const cwd = context?.workbook ? dirname(context.workbook) : undefined;
    return { row, inputs, command: { ...planCommand(row.handler.code, textOf, process.platform), cwd } };
  } catch (error) {
    throw blame(error, culpritOf(row));
  }
}
