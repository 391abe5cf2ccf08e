import { useEffect, useState } from 'react';
import type { Quote } from '../../common/quotes/quote.ts';
import type { QuoteRequest } from '../../common/quotes/request.ts';
import { board } from './quotes.ts';

/** Follows the requests while the component is there. A quote is undefined until its feed has answered. */
export function useQuotes(connection: string, requests: QuoteRequest[]): (Quote | undefined)[] {
  // Callers make their requests anew with each render, so it is their text that tells a change.
  const key = JSON.stringify([connection, requests]);
  const [seen, setSeen] = useState<{ key: string; quotes: (Quote | undefined)[] }>();
  useEffect(() => {
    const [scope, wanted] = JSON.parse(key) as [string, QuoteRequest[]];
    const show = (): void => setSeen({ key, quotes: followed.map(({ quote }) => quote) });
    const followed = wanted.map((request) => board.follow(scope, request, () => show()));
    show();
    return () => {
      for (const following of followed) following.release();
    };
  }, [key]);
  // One symbol's price must never show under another's name, not even for a frame.
  return seen?.key === key ? seen.quotes : requests.map(() => undefined);
}
