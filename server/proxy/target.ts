/** Reads `@proxy [METHOD] [URL]` and its relatives. */

import { DbeditError } from '../../common/errors.ts';
import { annotated } from '../rest/annotations/lookup.ts';
import type { Endpoint } from '../rest/endpoint.ts';
import { type Address, parseAddress, parsePath } from './address.ts';

export const PROXY_ANNOTATIONS = ['proxy', 'reverse_proxy', 'proxy_host', 'proxy_method'];
export const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

export interface Target {
  /** Other than the request's. */
  method?: string;
  address: Address;
  /** The endpoint's own path follows the URL. */
  isBase: boolean;
}

export function targetOf(endpoint: Endpoint, defaultHost: string | null): Target {
  let method: string | undefined;
  let url: string | undefined;
  for (const { name, text } of annotated(endpoint, PROXY_ANNOTATIONS)) {
    for (const word of text.split(/\s+/).filter(Boolean)) {
      if (METHODS.includes(word.toUpperCase())) method = word.toUpperCase();
      else if (/^(?:https?:\/\/|\/)/i.test(word)) url = word;
      else
        throw new DbeditError(
          'invalid',
          `@${name} takes a method (${METHODS.join(', ')}) and a URL that begins with https://, http:// or /.`,
        );
    }
  }
  const written = url ?? defaultHost;
  if (written === null)
    throw new DbeditError('invalid', '@proxy has no upstream. Give it a URL, or set NpgsqlRest.ProxyOptions.Host.');
  const isBase = url === undefined || /^https?:\/\/[^/?]+(?:[^?]*\/)?$/i.test(url);
  if (!isBase) return { method, isBase, address: parseAddress(written, endpoint) };
  const base = parseAddress(written.replace(/\/$/, ''), endpoint);
  const path = [...base.path, ...parsePath(endpoint.path.replace(/\/$/, ''), endpoint)];
  return { method, isBase, address: { ...base, path } };
}
