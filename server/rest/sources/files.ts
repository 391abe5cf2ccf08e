import { basename, extname, resolve } from 'node:path';
import { DbeditError } from '../../../common/errors.ts';
import { breaksIn } from '../../../common/lines.ts';
import { type DataField, type Publisher, Refusal } from '../../../main/db/publisher.ts';
import { readText } from '../../../main/storage/files.ts';
import { type Comment, isPublished, readComment, textsOf } from '../annotations/comment.ts';
import { applyParams, typeNamed } from '../annotations/params.ts';
import { sameTags, scoped } from '../annotations/scopes.ts';
import { defaultPath, wireNameOf } from '../names.ts';
import {
  type Input,
  invalid,
  type Operation,
  type Reading,
  type Result,
  reportClosed,
  type Statement,
} from '../operation.ts';
import { reportDoubts } from './doubts.ts';
import { findFiles } from './find-files.ts';
import { numbered, parametersOf, piecesOf, readScript, type ScriptStatement } from './script.ts';

const ENDS_OR_BEGINS = /^(?:BEGIN|START|COMMIT|END|ROLLBACK|ABORT)$/;
const NON_QUERY =
  /^(?:BEGIN|START|COMMIT|END|ROLLBACK|ABORT|SAVEPOINT|RELEASE|SET|RESET|DO|DISCARD|LOCK|LISTEN|NOTIFY|DEALLOCATE)$/;
/** The first that a file has decides. */
const METHODS: [RegExp, string][] = [
  [/^DELETE$/, 'DELETE'],
  [/^(?!(?:INSERT|SELECT|WITH|VALUES|TABLE|SHOW|BEGIN|START|COMMIT|END|SET|RESET)$)/, 'POST'],
  [/^INSERT$/, 'PUT'],
];

function methodOf(statements: ScriptStatement[]): string {
  const inner = (sql: string): string[] =>
    [...sql.matchAll(/[()]\s*(insert|update|delete|merge)\s/gi)].map(([, verb = '']) => verb.toUpperCase());
  const verbs = statements.flatMap(({ keyword, sql }) => (keyword === 'WITH' ? inner(sql) : [keyword]));
  return METHODS.find(([verb]) => verbs.some((given) => verb.test(given)))?.[1] ?? 'GET';
}

async function describe(
  text: string,
  { line }: ScriptStatement,
  publisher: Publisher,
): ReturnType<Publisher['describe']> {
  try {
    return await publisher.describe(text);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const below = breaksIn(text.slice(0, error.position ?? 0));
    const advice = error.code === '42P18' ? ' Give it one, as in “@param $1 name text”.' : '';
    throw invalid(`Line ${line + below}: ${error.message} (${error.code}).${advice}`);
  }
}

/** What `@returns` declares, for a statement that cannot be described before those above it have run. */
async function declaredColumns(typeName: string, publisher: Publisher): Promise<DataField[] | null> {
  const type = await typeNamed(typeName, publisher);
  return type.special === 'void' ? null : (type.fields ?? [{ name: 'value', wireName: 'value', type }]);
}

async function operationOf(
  path: string,
  parts: ScriptStatement[],
  comment: Comment,
  reading: Reading,
): Promise<Operation> {
  const { site, publisher, known } = reading;
  const options = site.settings.NpgsqlRest;
  const source = options.SqlFileSource;
  if (parts.length === 0) throw invalid('It holds no statement.');
  if (parts.some(({ keyword }) => keyword === 'COPY')) throw invalid('COPY cannot be served. Use SELECT or INSERT.');
  const cut = parts.map((part) => ({ part, pieces: piecesOf(part.sql, publisher.syntax) }));
  const names = parametersOf(cut.flatMap(({ pieces }) => pieces));
  const positional = names
    .filter((name) => name.startsWith('$'))
    .sort((a, b) => Number(a.slice(1)) - Number(b.slice(1)));
  if (positional.length > 0 && positional.length < names.length)
    throw invalid('It has both $1 and :name parameters. Use one kind.');
  const gap = positional.findIndex((name, at) => name !== `$${at + 1}`);
  if (gap >= 0) throw invalid(`It has no $${gap + 1}. Number its parameters from $1 without a gap.`);
  const text = await typeNamed('text', publisher);
  const written = new Map<string, Input>(
    (positional.length > 0 ? positional : names).map((name) => [
      name,
      { name, wireName: wireNameOf(name, options), type: text, optional: false },
    ]),
  );
  const inputs = [...written.values()];
  const hinted = await applyParams(inputs, comment, publisher);
  const castOf = (name: string): string | undefined => {
    const input = written.get(name);
    return input && hinted.has(input) ? input.type.cast : undefined;
  };

  const inferred = new Set<Input>();
  const statements: Statement[] = [];
  const results: Result[] = [];
  for (const { part, pieces } of cut) {
    const own = readComment(part.comments.join('\n'), source.CommentsMode, { known, tags: [] });
    const said = (name: string): string | undefined => textsOf(parts.length === 1 ? comment : own, name).at(-1);
    const statement = {
      text: numbered(pieces, castOf),
      uses: parametersOf(pieces).flatMap((name) => written.get(name) ?? []),
    };
    const returns = said('returns');
    const { parameters, columns } = returns
      ? { parameters: [], columns: await declaredColumns(returns, publisher) }
      : await describe(statement.text, part, publisher);
    for (const [at, input] of statement.uses.entries()) {
      const type = parameters[at];
      if (!type || hinted.has(input)) continue;
      const agrees =
        type.name === input.type.name || (type.column.kind === 'text' && input.type.column.kind === 'text');
      if (inferred.has(input) && !agrees) {
        const fault = `${input.name} is ${type.name} here and ${input.type.name} above`;
        throw invalid(`Line ${part.line}: ${fault}. Give it one type, as in “@param $1 name ${type.name}”.`);
      }
      inferred.add(Object.assign(input, { type }));
    }
    const skipped =
      parts.length > 1 && (said('skip') !== undefined || (source.SkipNonQueryCommands && NON_QUERY.test(part.keyword)));
    const number = results.filter(({ key }) => key !== null).length + 1;
    const key = skipped ? null : said('result')?.replace(/^is\s+/i, '') || `${source.ResultPrefix}${number}`;
    if (key !== null && results.some((other) => other.key === key))
      throw invalid(`Two of its results are called “${key}”.`);
    const isVoid = columns?.length === 1 && columns[0]?.type.special === 'void';
    const bare = source.UnnamedSingleColumnSet && columns?.length === 1 && !columns[0]?.type.fields;
    statements.push(statement);
    results.push({
      key,
      columns: columns && !isVoid ? columns : null,
      bare,
      quantity: said('single') === undefined ? 'many' : 'first',
    });
  }
  const name = basename(path, extname(path));
  const standsAlone = parts.length === 1 && /^(?:CALL|DO)$/.test(parts[0]?.keyword ?? '');
  return {
    subject: { source: 'file', schema: null, name, label: path },
    method: methodOf(parts),
    path: defaultPath(null, name, options),
    comment,
    inputs,
    results,
    nested: source.NestedJsonForCompositeTypes,
    atomic: !standsAlone && !parts.some(({ keyword }) => ENDS_OR_BEGINS.test(keyword)),
    summary: parts.length > 1 && !source.LogCommandText ? `SQL file: ${path} (${parts.length} statements)` : undefined,
    sql: statements.map((statement) => statement.text).join(';\n'),
    statements: () => statements,
  };
}

export async function fileOperations(reading: Reading): Promise<Operation[]> {
  const { site, publisher, known } = reading;
  const { Enabled, FilePattern, SkipPattern, CommentsMode, CommentScope, ErrorMode } =
    site.settings.NpgsqlRest.SqlFileSource;
  if (!Enabled || FilePattern === '') return [];
  const paths = findFiles(FilePattern, SkipPattern, site.folder);
  if (paths.length === 0)
    site.log.warn(`NpgsqlRest.SqlFileSource.FilePattern, ${FilePattern}, matches no file under ${site.folder}.`);
  const operations: Operation[] = [];
  for (const path of paths) {
    try {
      const script = readText(resolve(site.folder, path));
      const { statements, comments } = readScript(script, publisher.syntax, CommentScope === 'Header');
      const whole = readComment(comments.join('\n'), CommentsMode, { known, tags: [] });
      reportDoubts(site, path, whole, CommentsMode);
      const comment = isPublished(whole, CommentsMode) ? scoped(whole, sameTags([]), []) : null;
      if (comment) operations.push(await operationOf(path, statements, comment, reading));
    } catch (error) {
      if (!(error instanceof DbeditError) || !['invalid', 'file'].includes(error.failure.code)) throw error;
      const advice = 'To start without such files, set NpgsqlRest.SqlFileSource.ErrorMode to Skip.';
      if (ErrorMode === 'Exit') throw invalid(`${path}: ${error.message}\n${advice}`);
      reportClosed(site, path, error);
    }
  }
  return operations;
}
