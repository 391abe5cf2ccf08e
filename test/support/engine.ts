import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Api } from '../../common/api.ts';
import type { Profile } from '../../common/connection.ts';
import { apiOver } from '../../common/transport.ts';
import { forkLauncher } from '../../main/db/fork-launcher.ts';
import { Engine, type EngineHost } from '../../main/engine.ts';
import type { TestDatabase } from './databases.ts';

export interface TestEngine {
  api: Api;
  home: string;
  /** Saves a connection to the database, and resolves with its id. */
  connect(database: Pick<TestDatabase, 'url'>, overrides?: Partial<Profile>): Promise<string>;
  close(): Promise<void>;
}

const fromRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const sample = fromRoot('dist/sample.db');
export const launchWorker = forkLauncher(fromRoot('main/db/sqlite/worker.ts'));

/** An engine in a temporary home. A home given in the options is kept when it closes. */
export function startEngine(options: Partial<EngineHost> = {}): TestEngine {
  const home = options.home ?? mkdtempSync(join(tmpdir(), 'dbedit-home-'));
  const engine = new Engine({
    version: '0.0.0',
    resources: fromRoot('resources'),
    sample,
    launchWorker,
    ...options,
    home,
  });
  const api = apiOver((name, input) => engine.answer(name, input));
  return {
    api,
    home,
    async connect(database, overrides = {}) {
      const parsed = await api('connections.parse', { text: database.url });
      const profile = { ...parsed.profile, ...overrides };
      await api('connections.save', { profile, secrets: parsed.secrets, remember: false });
      return profile.id;
    },
    async close() {
      await engine.close();
      if (options.home === undefined) rmSync(home, { recursive: true, force: true });
    },
  };
}
