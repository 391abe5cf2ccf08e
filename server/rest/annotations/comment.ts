/** Sorts the lines of a comment into annotations and prose. */
import { LINE_BREAK } from '../../../common/lines.ts';
import type { Annotation } from '../endpoint.ts';
import type { CommentsMode } from '../settings.ts';
import {
  ANONYMOUS,
  AUTHORIZE,
  FLAGS,
  isKnown,
  isMisspeltRestriction,
  isNear,
  ownName,
  restricts,
} from './vocabulary.ts';

export interface Comment {
  annotations: Annotation[];
  description: string;
  /** Prose that its author may have meant as an annotation. */
  doubts: string[];
  /** Lines that seem to restrict access, and are not read so. */
  strays: string[];
}

export interface Grammar {
  /** The annotations that features read. */
  known: ReadonlySet<string>;
  /** All that `for` may name in this kind of comment. */
  tags: readonly string[];
}

const LINE = /^(@?)\s?([A-Za-z_$][\w$-]*)(?:\s*(=|(?<=\S):|:(?=\s))\s*|\s+|$|(?=\())(.*)$/;
const HEADER_NAME =
  /^(?:(?:[A-Z][A-Za-z\d]*-)+[A-Z][A-Za-z\d]*|(?:x|content|cache|access-control)-[a-z\d-]+|Location|Vary|Expires|Pragma|ETag)$/;
const HTTP_LINE =
  /^(?:[A-Z]+|get|put|post|delete|patch|(?:[A-Za-z]+\s+)?[^\s/]*\/\S*|(?:GET|PUT|POST|DELETE|PATCH)\s+\S+|)$/;
const SENTENCE =
  /(?:^|\s)(?:an?|the|for|to|in|of|on|as|by|or|and|with|when|are|that|if|from|was|will|be|not|is)\s+[a-z]|[a-z]\.$/i;
/** Annotations have small words of their own. */
const OWN_PHRASES = /^[$_:]|^(?:\S+ )?is \S+$|\bis (?:hash of|upload metadata)|\busing\b|\bdefault\b|\btype is\b/;

const DOUBTFUL = /^(?:Authorize|internal|disabled|-- @authorize)\b/;
const REMARK = /(?:^|(?<!\s)\s+)--(?:\s.*)?$/;
/** Not a part of an address, and not in quotes. */
const MENTION = /(?<![\w`'"“:/=])@([a-z_]+)/gi;

export function listOf(text: string): string[] {
  return text
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
}

function isBareAnnotation(word: string, mark: string, text: string, { known, tags }: Grammar): boolean {
  const name = word.toLowerCase();
  const isList = /^(?:[^\s,]*[^\s,.](?:\s*,\s*[^\s,]+)*)?$/.test(text);
  if (name === 'http') return mark === '' && HTTP_LINE.test(text);
  if (ownName(name) === 'for' || name === 'enabled' || name === 'disabled') {
    if (text === '') return ownName(name) !== 'for';
    const words = listOf(text);
    // Were `for insert and update` prose, what follows it would fall into the scope above.
    if (word === name && tags.includes(words[0] ?? '')) return true;
    return words.every((given) => tags.some((tag) => isNear(given, tag)));
  }
  if (!isKnown(name) && !known.has(name)) {
    if (mark === '=') return /^select\s/i.test(text);
    return isMisspeltRestriction(name, text) && (isList || (word === name && !SENTENCE.test(text)));
  }
  if (text === '') return mark === '';
  if (name.includes('_')) return true;
  const capitalised = word !== name && word !== word.toUpperCase();
  if (AUTHORIZE.includes(name)) return isList || !(capitalised || SENTENCE.test(text));
  if (FLAGS.has(name) || capitalised || mark === ':') return false;
  // Sentences about routines often start so.
  if (name === 'returns') return false;
  return OWN_PHRASES.test(text) || !SENTENCE.test(text);
}

/** A response header has the name `header`, and its whole line as the text. */
function annotationOf(line: string, grammar: Grammar): Annotation | undefined {
  const [, at, word = '', mark = '', text = ''] = LINE.exec(line.replace(REMARK, '')) ?? [];
  const name = word.toLowerCase();
  if (at === undefined) return /^@\w/.test(line) ? { name: line.slice(1).toLowerCase(), text: '' } : undefined;
  const isHeader = HEADER_NAME.test(word) || (at && !isKnown(name) && word.includes('-') && !restricts(name));
  if (mark === ':' && isHeader) return { name: 'header', text: `${word}: ${text}` };
  if (at) return { name, text };
  return name !== 'header' && isBareAnnotation(word, mark, text, grammar) ? { name, text } : undefined;
}

/** A login is often spoken of, and one that is missed signs nobody in. */
function restrictionsIn(text: string): string[] {
  const names = [...text.matchAll(MENTION)].map(([, name = '']) => name.toLowerCase());
  return names.filter((name) => isKnown(name) && restricts(name) && !/^(?:log|sign)in$/.test(name));
}

/** Such as `* @authorize admin` or `authorize admin or staff`. A sentence may speak of what the comment settles. */
function isStray(line: string, annotations: Annotation[]): boolean {
  const text = line.replace(REMARK, '');
  const [word = ''] = text.split(/\s/, 1);
  const isBare = AUTHORIZE.includes(word) || (AUTHORIZE.includes(word.toLowerCase()) && !SENTENCE.test(text));
  const isSettled = (name: string): boolean =>
    /^\p{L}/u.test(text) &&
    annotations.some((one) => one.name === name || (AUTHORIZE.includes(name) && ANONYMOUS.includes(one.name)));
  return isBare || restrictionsIn(text).some((name) => !isSettled(name));
}

export function readComment(comment: string, mode: CommentsMode, grammar: Grammar): Comment {
  const read: Comment = { annotations: [], description: '', doubts: [], strays: [] };
  if (mode === 'Ignore') return read;
  const prose: string[] = [];
  for (const written of comment.split(LINE_BREAK)) {
    const line = written.trim();
    const annotation = annotationOf(line, grammar);
    if (annotation) read.annotations.push(annotation);
    else prose.push(line);
    if (annotation && restrictionsIn(annotation.text).length > 0) read.strays.push(line);
  }
  for (const line of prose) {
    const isStrayLine = isStray(line, read.annotations);
    if (isStrayLine) read.strays.push(line);
    if (/^HTTP (?:GET|PUT|POST|DELETE|PATCH)\b/.test(line) || (!isStrayLine && DOUBTFUL.test(line)))
      read.doubts.push(line);
  }
  return { ...read, description: prose.join('\n').trim() };
}

/** The texts of one of our own annotations, under any of its names. */
export function textsOf({ annotations }: Pick<Comment, 'annotations'>, name: string): string[] {
  return annotations.filter((annotation) => ownName(annotation.name) === name).map(({ text }) => text);
}

export function isPublished(comment: Comment, mode: CommentsMode): boolean {
  return mode === 'ParseAll' || mode === 'Ignore' || textsOf(comment, 'http').length > 0;
}
