import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import { createDatabase, type EngineName, type TestDatabase } from '../support/databases.ts';
import { Desktop, type LaunchOptions } from '../support/window.ts';
import { takeOwnScreen } from './screen.ts';

/** A virtual screen has no GPU. Left to find that out, Chromium has its GPU process fail, and starts another. */
const FLAGS = ['--disable-gpu'];

interface Fixtures {
  home: string;
  /** A new database, after the script. `AUTO_ID` in it stands for an auto-numbered primary key. */
  database(engine: EngineName, script: string): Promise<TestDatabase>;
  launch(options?: Partial<LaunchOptions> & { locale?: string }): Promise<Desktop>;
  /** Both of those, with the table `t` open. */
  sheet(
    engine: EngineName,
    script: string,
    options?: Partial<LaunchOptions> & { locale?: string },
  ): Promise<{ db: TestDatabase; win: Desktop }>;
}

export const test = base.extend<Fixtures, { ownScreen: undefined }>({
  ownScreen: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use, { parallelIndex }) => {
      const giveBack = parallelIndex > 0 ? await takeOwnScreen(parallelIndex) : null;
      await use(undefined);
      await giveBack?.();
    },
    { scope: 'worker', auto: true },
  ],
  // biome-ignore lint/correctness/noEmptyPattern: as above
  home: async ({}, use) => {
    const home = mkdtempSync(join(tmpdir(), 'dbedit-window-'));
    await use(home);
    rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  },
  // biome-ignore lint/correctness/noEmptyPattern: as above
  database: async ({}, use) => {
    const made: TestDatabase[] = [];
    await use(async (engine, script) => {
      const db = await createDatabase(engine);
      made.push(db);
      await db.run(script.replaceAll('AUTO_ID', db.autoId));
      return db;
    });
    for (const db of made) await db.drop();
  },
  launch: async ({ home, database: _droppedAfterwards }, use, info) => {
    const windows: Desktop[] = [];
    await use(async ({ locale, ...options } = {}) => {
      if (locale)
        writeFileSync(join(home, 'settings.json'), JSON.stringify({ format: 'dbedit-settings', version: 1, locale }));
      const win = await Desktop.launch({ home, flags: FLAGS, ...options });
      windows.push(win);
      return win;
    });
    for (const [index, win] of windows.entries()) {
      if (info.status !== 'passed') {
        await win.page.screenshot({ path: info.outputPath(`failure-${index}.png`), timeout: 3000 }).catch(() => {});
        await info.attach(`Log of window ${index}`, { body: win.log });
      }
      await win.kill();
    }
    expect(windows.flatMap((win) => win.errors)).toEqual([]);
  },
  sheet: async ({ database, launch }, use) => {
    await use(async (engine, script, options) => {
      const db = await database(engine, script);
      const win = await launch({ target: db.url, ...options });
      await win.open('t');
      return { db, win };
    });
  },
});

export { expect };

export const PEOPLE = `CREATE TABLE t (id AUTO_ID, name varchar(20) NOT NULL, city varchar(20), qty integer);
  INSERT INTO t (name, city, qty) VALUES ('Cleo', 'Oslo', 10), ('Abe', 'Rome', 9), ('Dan', NULL, 100), ('Bea', 'Oslo', 2);`;
