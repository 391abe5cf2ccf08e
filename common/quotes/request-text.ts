import { feedKey, fieldKey, type ListWanted, type QuoteRequest } from './request.ts';

export function listParts(list: ListWanted): (string | null)[] {
  if (list.of === 'positions') return [list.of, list.account];
  return [list.of, list.symbol, 'class' in list ? list.class : null, list.of === 'strikes' ? list.expiration : null];
}

function partsOf(request: QuoteRequest): unknown[] {
  switch (request.type) {
    case 'quote':
      return [request.symbol];
    case 'series':
      return [request.symbol, request.seconds, request.days, request.start, request.stream, request.index];
    case 'depth':
      return [request.symbol, request.level, request.maker?.toUpperCase()];
    case 'list':
      return [...listParts(request.list), request.index];
    case 'system':
      return [];
    case 'put':
      return [request.symbol, request.value];
    case 'row':
      return [request.table, request.keys];
  }
}

/** Equal for requests that mean the same. Symbols and columns keep their case, which may matter to the feed. */
export function requestKey(request: QuoteRequest): string {
  const { type, feed, field } = request;
  const column = type === 'row' || field === null ? field : fieldKey(field);
  return JSON.stringify([type, feed && feedKey(feed), column, ...partsOf(request)]);
}

function periodText(seconds: number): string {
  if (seconds % 86_400 === 0) return `${seconds / 86_400}-day`;
  return seconds % 60 === 0 ? `${seconds / 60}-minute` : `${seconds}-second`;
}

function listText(list: ListWanted): string {
  if (list.of === 'positions') return list.account === null ? 'the positions' : `the positions of ${list.account}`;
  return `the ${list.of} of ${list.symbol}${list.of === 'strikes' ? ` for ${list.expiration}` : ''}`;
}

function subjectOf(request: QuoteRequest): string {
  switch (request.type) {
    case 'quote':
      return `${request.field} of ${request.symbol}`;
    case 'series': {
      const back = request.index ? `, ${request.index} back` : '';
      return `${request.field} of ${request.symbol} in ${periodText(request.seconds)} bars${back}`;
    }
    case 'depth': {
      const { level, maker } = request;
      const place = maker ?? (level === null ? 'best' : `${level < 0 ? 'bid' : 'ask'} level ${Math.abs(level)}`);
      return `${request.field} in the depth of ${request.symbol} (${place})`;
    }
    case 'list': {
      const item = request.field === null ? 'Item' : `${request.field} of item`;
      return `${request.index === null ? 'Number' : `${item} ${request.index}`} of ${listText(request.list)}`;
    }
    case 'system':
      return request.field;
    case 'put':
      return `${request.field} of ${request.symbol}, published`;
    case 'row':
      return `${request.field} of ${request.table} (${request.keys.join(', ')})`;
  }
}

/** For people: `LAST of IBM from IQ`. */
export function requestText(request: QuoteRequest): string {
  return `${subjectOf(request)} ${request.type === 'put' ? 'to' : 'from'} ${request.feed ?? 'the current feed'}`;
}
