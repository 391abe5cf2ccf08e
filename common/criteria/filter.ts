/** Each function here marks, in `hits`, the rows of one segment that pass a test. */
import type { Column } from '../catalog.ts';
import { BYTES_FLAG, cellOf, NULL_FLAG, OFFSET_MASK } from '../chunk.ts';
import { padNumber } from '../locale/show-value.ts';
import type { Condition, Filter } from '../query.ts';
import { isBytes, type Value } from '../values/value.ts';
import { type Scale, scaleAgainst } from './magnitude.ts';
import type { Segment } from './segments.ts';

export type Marker = (segment: Segment, hits: Uint8Array) => void;

export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

/** Searches the packed text as a whole, which is far quicker than cutting out each cell. */
function textMarker(needle: string, atStart: boolean, atEnd: boolean): Marker {
  const pattern = new RegExp(escapePattern(needle), 'gi');
  return ({ text, ends, count }, hits) => {
    let row = 0;
    pattern.lastIndex = 0;
    while (pattern.test(text)) {
      const to = pattern.lastIndex;
      const from = to - needle.length;
      while (row < count && ((ends[row] as number) & OFFSET_MASK) <= from) row++;
      if (row >= count) return;
      const start = row === 0 ? 0 : (ends[row - 1] as number) & OFFSET_MASK;
      const end = (ends[row] as number) & OFFSET_MASK;
      if (to <= end && (!atStart || from === start) && (!atEnd || to === end)) hits[row] = 1;
      // A match can overlap the next, so only a settled cell is skipped whole.
      pattern.lastIndex = hits[row] || atStart || to > end ? end : from + 1;
    }
  };
}

/** Looks in the text that cells show, which for a number may end in zeros that are not stored. */
export function shownMarker({ type }: Column, needle: string, atStart = false, atEnd = false): Marker {
  const { displayScale } = type;
  if (!displayScale || !(atEnd || /^[\d.-]*[0.]$/.test(needle))) return textMarker(needle, atStart, atEnd);
  const pattern = new RegExp(`${atStart ? '^' : ''}${escapePattern(needle)}${atEnd ? '$' : ''}`, 'i');
  return (segment, hits) => {
    for (let row = 0; row < segment.count; row++) {
      const value = cellOf(segment, row);
      if (typeof value === 'string' && pattern.test(padNumber(value, displayScale, '.'))) hits[row] = 1;
    }
  };
}

function negated(marker: Marker): Marker {
  return (segment, hits) => {
    const own = new Uint8Array(segment.count);
    marker(segment, own);
    for (let row = 0; row < own.length; row++) if (!own[row]) hits[row] = 1;
  };
}

const emptyMarker: Marker = ({ ends, count }, hits) => {
  for (let row = 0, start = 0; row < count; row++) {
    const end = (ends[row] as number) & OFFSET_MASK;
    if (end === start) hits[row] = 1;
    start = end;
  }
};

/** Which outcomes of a comparison pass: less, equal, greater. */
type Accepts = [boolean, boolean, boolean];

const ACCEPTS: Record<string, Accepts> = {
  '=': [false, true, false],
  '<': [true, false, false],
  '<=': [true, true, false],
  '>': [false, false, true],
  '>=': [false, true, true],
};

function scaleMarker(scale: Scale, operand: string, [less, equal, greater]: Accepts): Marker {
  const bound = scale.measure(operand, 0, operand.length);
  return ({ text, ends, count }, hits) => {
    for (let row = 0, start = 0; row < count; row++) {
      const marked = ends[row] as number;
      const end = marked & OFFSET_MASK;
      if (marked === end) {
        const measure = scale.measure(text, start, end);
        let order = measure === bound ? 0 : measure - bound;
        if (order === 0 && Math.max(end - start, operand.length) > scale.exactLength)
          order = scale.refine(text.slice(start, end), operand);
        if (order < 0 ? less : order > 0 ? greater : order === 0 && equal) hits[row] = 1;
      }
      start = end;
    }
  };
}

function collatedMarker(operand: string, accepts: Accepts, tag: string): Marker {
  const collator = new Intl.Collator(tag, { sensitivity: 'accent' });
  return (segment, hits) => {
    for (let row = 0; row < segment.count; row++) {
      const value = cellOf(segment, row);
      if (typeof value === 'string' && accepts[Math.sign(collator.compare(value, operand)) + 1]) hits[row] = 1;
    }
  };
}

function conditionMarker(column: Column, { op, operand }: Condition, tag: string): Marker {
  if (op === 'empty') return emptyMarker;
  if (op === 'filled') return negated(emptyMarker);
  if (op === '<>') return negated(conditionMarker(column, { op: '=', operand }, tag));
  if (op === 'lacks') return negated(conditionMarker(column, { op: 'contains', operand }, tag));
  const [accepts, scale] = [ACCEPTS[op], scaleAgainst(column.type, operand)];
  if (accepts && scale) return scaleMarker(scale, operand, accepts);
  if (accepts && (op !== '=' || operand === '')) return collatedMarker(operand, accepts, tag);
  if (operand === '') return (_segment, hits) => void hits.fill(1);
  return shownMarker(column, operand, op === '=' || op === 'starts', op === '=' || op === 'ends');
}

function valuesMarker(values: Value[]): Marker {
  const texts = new Set(values.filter((value) => typeof value === 'string'));
  const hexes = new Set(values.filter(isBytes).map((bytes) => bytes.hex));
  const lengths = new Set([...texts, ...hexes].map((text) => text.length));
  const withNull = values.includes(null);
  const few = texts.size <= 8 ? [...texts] : null;
  return ({ text, ends, count }, hits) => {
    for (let row = 0, start = 0; row < count; row++) {
      const marked = ends[row] as number;
      const end = marked & OFFSET_MASK;
      if (marked & NULL_FLAG) {
        if (withNull) hits[row] = 1;
      } else if (few && marked === end) {
        for (const wanted of few) if (wanted.length === end - start && holdsAt(text, wanted, start)) hits[row] = 1;
      } else if (lengths.has(end - start) && (marked & BYTES_FLAG ? hexes : texts).has(text.slice(start, end))) {
        hits[row] = 1;
      }
      start = end;
    }
  };
}

/** From the end, where values of one column tend to differ. */
function holdsAt(text: string, wanted: string, start: number): boolean {
  for (let at = wanted.length - 1; at >= 0; at--)
    if (text.charCodeAt(start + at) !== wanted.charCodeAt(at)) return false;
  return true;
}

/** A row must pass every marker. */
export function filterMarkers(column: Column, filter: Filter, tag: string): Marker[] {
  if (filter.kind === 'values')
    return [filter.exclude ? negated(valuesMarker(filter.values)) : valuesMarker(filter.values)];
  const markers = filter.conditions.map((condition) => conditionMarker(column, condition, tag));
  if (!filter.any) return markers;
  return [
    (segment, hits) => {
      for (const marker of markers) marker(segment, hits);
    },
  ];
}
