import type { DataField, PublishedRoutine } from '../../../main/db/publisher.ts';
import { type Comment, isPublished, readComment, textsOf } from '../annotations/comment.ts';
import { applyParams } from '../annotations/params.ts';
import { sameTags, scoped } from '../annotations/scopes.ts';
import { defaultPath } from '../names.ts';
import {
  hasValue,
  invalid,
  type Operation,
  type Reading,
  type Result,
  reportClosed,
  type Statement,
} from '../operation.ts';
import { reportDoubts } from './doubts.ts';

const TAGS = ['function', 'procedure', 'volatile', 'stable', 'immutable'];
const MOST_VARIANTS = 64;

/** The columns to select, which are null where the call itself is the one column. */
function resultOf(routine: PublishedRoutine, single: boolean): { result: Result; selected: DataField[] | null } {
  const { kind, name, result: type, many } = routine;
  const outputs = routine.arguments.filter(({ mode }) => mode === 'out' || mode === 'inout' || mode === 'table');
  const quantity = many && !single ? 'many' : 'first';
  if (type.special === 'void') return { result: { key: '', columns: null, bare: false, quantity }, selected: null };
  const hasNames = outputs.length > 1 || kind === 'procedure' || (many && outputs.length === 1);
  const selected = type.fields ?? (hasNames ? outputs : null);
  if (selected) return { result: { key: '', columns: selected, bare: false, quantity }, selected };
  const columns = [{ name, wireName: name, type }];
  return { result: { key: '', columns, bare: true, quantity: many ? quantity : 'value' }, selected };
}

async function operationOf(
  routine: PublishedRoutine,
  label: string,
  comment: Comment,
  { site, publisher }: Reading,
): Promise<Operation> {
  const options = site.settings.NpgsqlRest;
  const { schema, name, kind } = routine;
  const odd = [routine.result, ...routine.arguments.map(({ type }) => type)].find(
    ({ special }) => special === 'pseudo',
  );
  if (odd) throw invalid(`Its type ${odd.name} has no form in HTTP. Call it from a function with plain types.`);
  const declared = routine.arguments.filter(({ mode }) => mode !== 'out' && mode !== 'table');
  const pairs = declared.map((argument) => {
    const { wireName, type, fallback } = argument;
    return { argument, input: { name: argument.name, wireName, type, optional: fallback !== null } };
  });
  const inputs = pairs.map(({ input }) => input);
  await applyParams(inputs, comment, publisher);
  const { result, selected } = resultOf(routine, textsOf(comment, 'single').length > 0);
  const optional = pairs.filter(({ argument }) => argument.fallback !== null);
  const variants = new Map<string, Statement[]>();
  return {
    subject: { source: kind, schema, name, label },
    method:
      kind === 'function' && (routine.volatility !== 'volatile' || /(?:^|_)get(?:_|$)/i.test(name)) ? 'GET' : 'POST',
    path: defaultPath(schema, name, options),
    comment,
    inputs,
    results: [result],
    nested: options.RoutineOptions.NestedJsonForCompositeTypes,
    atomic: kind === 'function',
    strict: routine.strict && !routine.many,
    statements(values) {
      let key = '';
      for (const { input } of optional) key += hasValue(input, values) ? '1' : '0';
      const ready = variants.get(key);
      if (ready) return ready;
      const passed = pairs.filter(({ argument, input }) => argument.fallback === null || hasValue(input, values));
      const text = publisher.callText(
        routine,
        passed.map(({ argument }) => argument),
        selected,
      );
      const statements = [{ text, uses: passed.map(({ input }) => input) }];
      if (variants.size < MOST_VARIANTS) variants.set(key, statements);
      return statements;
    },
  };
}

export async function routineOperations(reading: Reading): Promise<Operation[]> {
  const { site, publisher, known } = reading;
  const options = site.settings.NpgsqlRest;
  const { Enabled, IncludeLanguages, ExcludeLanguages } = options.RoutineOptions;
  if (!Enabled) return [];
  const among = (languages: string[], { language }: PublishedRoutine): boolean =>
    languages.some((given) => given.toLowerCase() === language);
  const routines = (await publisher.routines(options))
    .filter((routine) => !IncludeLanguages?.length || among(IncludeLanguages, routine))
    .filter((routine) => !among(ExcludeLanguages ?? (IncludeLanguages?.length ? [] : ['c', 'internal']), routine));
  const operations: Operation[] = [];
  for (const [index, routine] of routines.entries()) {
    const { schema, name, kind } = routine;
    const overloaded = [routines[index - 1], routines[index + 1]].some(
      (other) => other?.name === name && other.schema === schema,
    );
    const types = routine.arguments
      .filter(({ mode }) => mode !== 'out' && mode !== 'table')
      .map(({ type }) => type.name);
    const label = `${kind} ${schema}.${name}${overloaded ? `(${types.join(', ')})` : ''}`;
    try {
      const whole = readComment(routine.comment, options.CommentsMode, { known, tags: TAGS });
      reportDoubts(site, label, whole, options.CommentsMode);
      if (!isPublished(whole, options.CommentsMode)) continue;
      if (routine.result.special === 'pseudo' && textsOf(whole, 'http').length === 0) continue;
      const comment = scoped(whole, sameTags([kind, routine.volatility]), TAGS);
      if (comment && isPublished(comment, options.CommentsMode))
        operations.push(await operationOf(routine, label, comment, reading));
    } catch (error) {
      reportClosed(site, label, error);
    }
  }
  return operations;
}
