import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { cancelled, DbeditError } from '../../common/errors.ts';
import { redirectAddress } from '../../common/web/sign-in.ts';
import { http } from './node-http.ts';
import type { Login } from './sign-ins.ts';

/** A sign-in that waits for the user's consent in the browser. */
export interface Grant {
  link: string;
  /** Whether a redirect answers this very sign-in. Any page could send the browser here. */
  isOurs(query: URLSearchParams): boolean;
  finish(query: URLSearchParams): Promise<Login>;
}

const PATIENCE_MINUTES = 10;

/** Listens on this computer for the provider's redirect, until it comes or `signal` ends the wait. */
export async function awaitConsent(
  port: number,
  begin: (redirect: string) => Grant | Promise<Grant>,
  signal: AbortSignal,
): Promise<{ link: string; login: Promise<Login> }> {
  const server = http.createServer().listen(port, '127.0.0.1');
  await once(server, 'listening').catch(() => {
    throw new DbeditError(
      'invalid',
      `Port ${port} of this computer is not free. Close what uses it, or choose another.`,
    );
  });
  let grant: Grant;
  try {
    grant = await begin(redirectAddress(String((server.address() as AddressInfo).port)));
    if (signal.aborted) throw cancelled();
  } catch (error) {
    server.close();
    throw error;
  }
  let timer: NodeJS.Timeout;
  const redirected = new Promise<URLSearchParams>((resolve, reject) => {
    const late = new DbeditError(
      'cancelled',
      `The browser did not come back within ${PATIENCE_MINUTES} minutes. Try again.`,
    );
    timer = setTimeout(reject, PATIENCE_MINUTES * 60_000, late);
    signal.addEventListener('abort', () => reject(cancelled()));
    server.on('request', (request, response) => {
      const query = new URLSearchParams(request.url?.replace(/^[^?]*/, ''));
      const isOurs = grant.isOurs(query);
      response.writeHead(isOurs ? 200 : 400, {
        'content-type': 'text/plain',
        'cache-control': 'no-store',
        connection: 'close',
      });
      if (isOurs) response.on('close', () => resolve(query));
      response.end(
        isOurs
          ? 'You can close this tab and go back to dbedit.'
          : 'This is not the sign-in that dbedit is waiting for.',
      );
    });
  }).finally(() => {
    clearTimeout(timer);
    server.close().closeAllConnections();
  });
  return { link: grant.link, login: redirected.then(grant.finish) };
}
