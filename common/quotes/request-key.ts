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
