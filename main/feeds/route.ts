import type { Profile } from '../../common/connection.ts';
import type { QuoteRequest } from '../../common/quotes/request.ts';
import type { Feed } from './feed.ts';

/** One name may mean a saved connection under `gartle.rtd`, and a feed of published values elsewhere. */
export type Use = 'quote' | 'put' | 'row';

export function useOf({ type }: QuoteRequest): Use {
  return type === 'put' || type === 'row' ? type : 'quote';
}

/** The feed that a name leads to, past any aliases. */
export interface Route {
  name: string;
  /** Where it connects, with no secret. Null for a feed inside this process. */
  address: string | null;
  /** Changes whenever the feed has to be made anew. */
  identity: string;
  /** The database that it reads. */
  profile?: Profile;
  create(): Feed;
}

export interface NoRoute {
  problem: string;
  /** Nothing has that name. */
  missing?: boolean;
  unapproved?: string;
}

/** Null names the current feed. */
export type FindRoute = (name: string | null, use: Use) => Route | NoRoute;
