/** Finds the `openapi` comments of a SQL file, and the generated block under each. */
import { POSTGRES_SYNTAX } from '../../common/sql/postgres-syntax.ts';
import { scanSql, type Token } from '../../common/sql/scanner.ts';
import { fault, type Mapping, mapNode, type Place, placeText } from './tree.ts';
import { readYaml } from './yaml.ts';

const BEGIN = '-- openapi-generated-code-begin';
const END = '-- openapi-generated-code-end';
const LINE_BREAK = /\r\n?|\n/g;
const OPENING = /^\/\*\*\s*openapi(?=[:\s]|\*\/)/;

export interface Comment {
  at: Place;
  /** From the document's root. */
  fragment: Mapping;
  lineBreak: string;
  /** Of the dollar quotes that it stands in. */
  tags: string[];
  end: number;
  /** From the first guard to the end of the second. */
  block?: { start: number; end: number };
}

function isGuard({ kind, text }: Token, guard: string): boolean {
  return kind === 'comment' && text.trimEnd().replace(/^--\s*/, '-- ') === guard;
}

function fragmentOf(comment: string, at: Place): Mapping {
  const [heading = '', ...lines] = comment
    .slice(0, -2)
    .replace(/(?<=\s)\*+$/, '')
    .split(LINE_BREAK);
  const keys = /^\/\*\*\s*openapi((?::\s*[^\s:]+)*):?\s*$/.exec(heading)?.[1];
  if (keys === undefined)
    throw fault(at, 'The first line must hold only "/** openapi" and its keys, such as "/** openapi:paths".');
  const starred = lines.every((line) => /^\s*(?:\*|$)/.test(line));
  const yaml = lines.map((line) => (starred ? line.replace(/^\s*\*/, '') : line)).join('\n');
  const content = readYaml(yaml.replace(/[ \t]*$/, ''), { ...at, line: at.line + 1 });
  if (content.kind !== 'map') throw fault(at, 'The comment must hold YAML lines of the form "name: value".');
  const path = keys.split(/:\s*/).slice(1);
  if (path[0] !== undefined && !/^(?:paths|components|info|externalDocs|webhooks|x-.+)$/.test(path[0]))
    throw fault(at, `OpenAPI has no section "${path[0]}". Write openapi:paths or openapi:components:schemas.`);
  return path.reduceRight((inner, key) => mapNode(at, [[key, inner]]), content);
}

/** PostgreSQL nests comments, and knows nothing of YAML's quotes. */
function checkEnding(sql: string, { text, start }: Token, placeOf: (offset: number) => Place): void {
  const count = (mark: string): number => text.match(/\/\*|\*\//g)?.filter((found) => found === mark).length ?? 0;
  if (count('/*') > count('*/')) {
    const advice = 'End it with */. A /* inside it opens another comment: in double quotes, write "/\\x2a".';
    throw fault(placeOf(start), `The comment is never closed. ${advice}`);
  }
  const end = start + text.length;
  if (/[*'"]/.test(sql.charAt(end)))
    throw fault(placeOf(end), 'The */ on this line ends the comment. In double quotes, write "\\x2a/\\x2a" for */*.');
}

/** By lines, since what stands between the guards may have been edited into something that is not SQL. */
function blockEnd(sql: string, from: number, at: Place): number {
  const next =
    /^[ \t]*(?:(--\s*openapi-generated-code-end)(?=[ \t]*$)|--\s*openapi-generated-code-begin|\/\*\* *openapi)/gm;
  next.lastIndex = from;
  if (!next.exec(sql)?.[1]) throw fault(at, `The generated block has no end. Add the line "${END}" after it.`);
  return next.lastIndex;
}

export function findComments(sql: string, file: string, warn: (message: string) => void): Comment[] {
  const passed = { offset: 0, line: 1 };
  const placeOf = (offset: number): Place => {
    passed.line += sql.slice(passed.offset, offset).match(LINE_BREAK)?.length ?? 0;
    passed.offset = offset;
    return { file, line: passed.line };
  };
  const comments: Comment[] = [];
  const search = (code: string, from: number, tags: string[]): void => {
    let above: Comment | undefined;
    let tokens = scanSql(code, POSTGRES_SYNTAX, { from });
    for (let step = tokens.next(); !step.done; step = tokens.next()) {
      const token = step.value;
      const { kind, text, start } = token;
      if (kind === 'comment' && OPENING.test(text)) {
        checkEnding(code, token, placeOf);
        const at = placeOf(start);
        const lineBreak = text.match(LINE_BREAK)?.[0] ?? '\n';
        above = { at, fragment: fragmentOf(text, at), lineBreak, tags, end: start + text.length };
        comments.push(above);
      } else if (isGuard(token, BEGIN)) {
        const at = placeOf(start);
        if (!above) throw fault(at, 'This generated block has no openapi comment just above it. Move it or remove it.');
        above.block = { start, end: blockEnd(code, start + text.length, at) };
        tokens = scanSql(code, POSTGRES_SYNTAX, { from: above.block.end });
        above = undefined;
      } else if (isGuard(token, END)) {
        throw fault(placeOf(start), `The generated block has no beginning. Add the line "${BEGIN}" before it.`);
      } else if (kind !== 'space') {
        if (kind !== 'comment') above = undefined;
        const inner = /^[ \t]*\/\*\* *openapi[:\s]/m.exec(text);
        const tag = kind === 'string' ? /^\$[^$]*\$/.exec(text)?.[0] : undefined;
        const spec = text.search(/^-- openapi-spec\b/m);
        if (inner && tag) {
          // The body of a DO block is SQL too.
          const end = start + text.length - (text.endsWith(tag) ? tag.length : 0);
          search(code.slice(0, end), start + tag.length, [...tags, tag]);
        } else if (inner) {
          const where = placeText(placeOf(start + inner.index));
          warn(`${where}: This openapi comment is inside a string or another comment, and is not read.`);
        } else if (spec >= 0) {
          warn(`${placeText(placeOf(start + spec))}: The block under openapi-spec is not renewed. Serve openapi.json.`);
        }
      }
    }
  };
  search(sql, 0, []);
  return comments;
}

/** The file with each comment's lines between guards, and with no guards where a comment has no lines. */
export function withBlocks(sql: string, comments: Comment[], linesOf: (comment: Comment) => string[]): string {
  let result = '';
  let copied = 0;
  const replace = (start: number, end: number, text: string): void => {
    result += sql.slice(copied, start) + text;
    copied = end;
  };
  const lengthAt = (offset: number, pattern: RegExp): number | undefined => pattern.exec(sql.slice(offset))?.[0].length;
  for (const comment of comments) {
    const { block, end, lineBreak } = comment;
    const lines = linesOf(comment);
    const text = [BEGIN, ...lines, END].join(lineBreak);
    const tag = comment.tags.find((each) => text.includes(each));
    if (tag)
      throw fault(comment.at, `The generated SQL holds ${tag}, which ends the quotes around it. Use another tag.`);
    if (lines.length === 0) {
      if (block) replace(block.start, block.end + (lengthAt(block.end, /^[ \t]*(?:\r\n?|\n)/) ?? 0), '');
    } else if (block) replace(block.start, block.end, text);
    else {
      const rest = lengthAt(end, /^[ \t]*(?:--[^\r\n]*)?(?=[\r\n]|$)/);
      replace(end + (rest ?? 0), end + (rest ?? 0), lineBreak + text + (rest === undefined ? lineBreak : ''));
    }
  }
  return result + sql.slice(copied);
}
