import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { type Failure, toFailure } from '../../../common/errors.ts';
import { listen, startJsonServer } from '../../support/json-server.ts';
import type { Client } from '../db/harness.ts';

/** A file in a folder of its own, by its real path. */
export function fileWith(name: string, content: string | Buffer): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'dbedit-source-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** A server that notes the path and query of each request. */
export async function site(answer: RequestListener) {
  const requests: string[] = [];
  const server = await listen((request, response) => {
    requests.push(request.url ?? '');
    answer(request, response);
  });
  onTestFinished(server.close);
  return { url: server.url, requests };
}

export async function restServer(...setup: Parameters<typeof startJsonServer>) {
  const server = await startJsonServer(...setup);
  onTestFinished(server.close);
  return { ...server, writes: () => server.requests.filter((request) => !request.startsWith('GET')) };
}

export async function allow({ engine, connection }: Client, ...approvals: string[]): Promise<void> {
  for (const approval of approvals) await engine.api('sources.approve', { connection, approval });
}

export function failureOf(work: Promise<unknown>): Promise<Failure> {
  return work.then(() => expect.fail('It did not fail.'), toFailure);
}
