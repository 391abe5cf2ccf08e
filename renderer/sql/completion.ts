import type { Outputs } from '../../common/api.ts';
import type { CatalogObject } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { identifierOf, scanSql, type Token } from '../../common/sql/scanner.ts';
import { splitStatements } from '../../common/sql/statements.ts';

export interface Completion {
  label: string;
  text: string;
  kind: 'column' | 'table' | 'routine' | 'schema' | 'keyword';
  detail?: string;
}

export type Completer = (sql: string, offset: number) => Promise<Completion[]>;

type Catalog = Outputs['catalog.read'];

const KEYWORDS = (
  'SELECT FROM WHERE AND OR NOT NULL IS IN LIKE BETWEEN EXISTS AS ON JOIN LEFT INNER GROUP ORDER BY HAVING LIMIT OFFSET ' +
  'DISTINCT UNION ALL CASE WHEN THEN ELSE END ASC DESC WITH INSERT INTO VALUES UPDATE SET DELETE CREATE ALTER DROP TABLE ' +
  'VIEW INDEX KEY USER COUNT SUM AVG MIN MAX COALESCE CAST BEGIN COMMIT ROLLBACK'
).split(' ');
const BEFORE_TABLE = new Set(['FROM', 'JOIN', 'UPDATE', 'INTO', 'TABLE']);

function isName(token: Token | undefined): token is Token {
  return token?.kind === 'name' || (token?.kind === 'word' && !KEYWORDS.includes(token.text.toUpperCase()));
}

function nameOf(token: Token | undefined): string | undefined {
  return isName(token) ? identifierOf(token).toLowerCase() : undefined;
}

/** The tables that a statement reads, each with the names that stand for it there. */
function tablesIn(tokens: Token[], catalog: Catalog): { object: CatalogObject; names: (string | undefined)[] }[] {
  return tokens.flatMap((token, index) => {
    if (!BEFORE_TABLE.has(token.text.toUpperCase()) && token.text !== ',') return [];
    const qualified = tokens[index + 2]?.text === '.';
    const at = index + (qualified ? 3 : 1);
    const [name, schema] = [
      nameOf(tokens[at]),
      qualified ? nameOf(tokens[index + 1]) : catalog.defaultSchema?.toLowerCase(),
    ];
    const object = catalog.objects.find(
      (known) => known.name.toLowerCase() === name && known.schema?.toLowerCase() === schema,
    );
    const alias = nameOf(tokens[tokens[at + 1]?.text.toUpperCase() === 'AS' ? at + 2 : at + 1]);
    return object ? [{ object, names: [name, alias] }] : [];
  });
}

/** What could be typed at `offset`: the columns of the statement's tables, and the catalog's names. */
export async function complete(
  sql: string,
  offset: number,
  catalog: Catalog,
  describe: (object: CatalogObject) => Promise<Description | null>,
): Promise<Completion[]> {
  const { syntax } = catalog;
  const statement = splitStatements(sql, syntax).findLast(({ start }) => start <= offset);
  const [start, end] = [
    statement?.start ?? 0,
    Math.max(offset, (statement?.start ?? 0) + (statement?.sql.length ?? 0)),
  ];
  const all = [...scanSql(sql.slice(start, end), syntax)];
  const current = all.findLast((token) => token.start < offset - start);
  if (current?.kind === 'string' || current?.kind === 'comment' || current?.kind === 'number') return [];
  const tokens = all.filter(({ kind }) => kind !== 'space' && kind !== 'comment');
  const before = tokens.filter(
    (token) => token.start < offset - start && !(token === current && token.kind === 'word'),
  );
  const qualifier = before.at(-1)?.text === '.' ? nameOf(before.at(-2)) : undefined;

  const mark = syntax.doubleQuotedStrings ? '`' : '"';
  const spelled = (name: string): string =>
    /^[a-z_][a-z\d_]*$/.test(name) && !KEYWORDS.includes(name.toUpperCase())
      ? name
      : mark + name.replaceAll(mark, mark + mark) + mark;
  const objectsIn = (schema: string | undefined): Completion[] =>
    catalog.objects
      .filter((object) => object.schema?.toLowerCase() === schema)
      .map(({ name, type }) => ({
        label: name,
        text: spelled(name),
        kind: type === 'table' || type === 'view' ? 'table' : 'routine',
        detail: type,
      }));
  const wantsTable = BEFORE_TABLE.has(before.at(-1)?.text.toUpperCase() ?? '');
  const tables = wantsTable
    ? []
    : tablesIn(tokens, catalog).filter(({ names }) => qualifier === undefined || names.includes(qualifier));
  const descriptions = await Promise.all([...new Set(tables.map(({ object }) => object))].map(describe));
  const columns = descriptions.flatMap((description) =>
    (description?.columns ?? []).map(
      ({ name, type }): Completion => ({
        label: name,
        text: spelled(name),
        kind: 'column',
        detail: `${description?.name}, ${type.name}`,
      }),
    ),
  );
  if (qualifier !== undefined) return [...columns, ...objectsIn(qualifier)];
  return [
    ...columns,
    ...objectsIn(catalog.defaultSchema?.toLowerCase()),
    ...catalog.schemas.map(
      (name): Completion => ({ label: name, text: spelled(name), kind: 'schema', detail: 'schema' }),
    ),
    ...(wantsTable ? [] : KEYWORDS).map((word): Completion => ({ label: word, text: word, kind: 'keyword' })),
  ];
}
