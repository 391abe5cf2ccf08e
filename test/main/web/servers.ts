import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { type Failure, toFailure } from '../../../common/errors.ts';
import type { Keychain } from '../../../main/connections/saved.ts';
import type { WebLimits } from '../../../main/web/limits.ts';
import { Web } from '../../../main/web/web.ts';
import { folderWith } from '../../scripts/folder.ts';
import { listen } from '../../support/json-server.ts';

export interface Seen {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: string;
}

/** A server for one test, which notes its requests. */
export async function serve(answer: (request: Seen, response: ServerResponse, count: number) => unknown) {
  const seen: Seen[] = [];
  const server = await listen(async (incoming, response) => {
    const { method = '', headers } = incoming;
    const request = { method, headers, url: new URL(incoming.url ?? '', server.url), body: await text(incoming) };
    answer(request, response, seen.push(request));
  });
  onTestFinished(server.close);
  return { url: server.url, seen };
}

export function newWeb(limits: Partial<WebLimits> = {}): Web {
  return new Web(folderWith({}), undefined, limits);
}

export function failureOf(work: Promise<unknown>): Promise<Failure | null> {
  return work.then(() => null, toFailure);
}

export const keychain: Keychain = {
  available: () => true,
  encrypt: (plain) => Buffer.from(plain).reverse().toString('base64'),
  decrypt: (sealed) => Buffer.from(sealed, 'base64').reverse().toString(),
};
