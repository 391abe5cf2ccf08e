import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { listPackage } from '@electron/asar';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium } from '@playwright/test';
import { packLinuxFolder } from '../../scripts/pack/app.ts';
import { packDeb } from '../../scripts/pack/linux.ts';
import { ROOT, Window } from '../support/window.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

const FUSE_OFF = '0'.charCodeAt(0);

test('the app in the .deb is hardened, holds no tools, and saves', async ({ database, home }) => {
  test.setTimeout(180_000);
  const deb = await packDeb(await packLinuxFolder(), 'none');
  expect(execFileSync('dpkg-deb', ['--contents', deb], { encoding: 'utf8' })).toMatch(
    /^-rwsr-xr-x root\/root .*chrome-sandbox$/m,
  );
  execFileSync('dpkg-deb', ['--extract', deb, join(home, 'system')]);
  const binary = join(home, 'system/opt/dbedit/dbedit');

  const fuses = await getCurrentFuseWire(binary);
  const { RunAsNode, EnableNodeOptionsEnvironmentVariable, EnableNodeCliInspectArguments } = FuseV1Options;
  for (const fuse of [RunAsNode, EnableNodeOptionsEnvironmentVariable, EnableNodeCliInspectArguments] as const)
    expect(fuses[fuse], FuseV1Options[fuse]).toBe(FUSE_OFF);
  const packed = new Set(listPackage(join(binary, '../resources/app.asar'), { isPack: false }));
  const locked = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  const tools = [...Object.keys(locked.packages[''].devDependencies), 'electron', 'node'];
  expect(tools.filter((name) => packed.has(`/node_modules/${name}`))).toEqual([]);
  expect(packed).toContain('/node_modules/pg');

  // Playwright starts Electron by way of Node's inspector, which a fuse has shut, so it joins the page alone.
  const db = await database('sqlite', PEOPLE);
  const flags = ['--no-sandbox', '--remote-debugging-port=0'];
  const app = spawn(binary, [...flags, db.url], { env: { ...process.env, DBEDIT_HOME: home }, detached: true });
  const exited = once(app, 'exit');
  try {
    let said = '';
    app.stderr.on('data', (text) => {
      said += text;
    });
    await expect.poll(() => said, { timeout: 30_000 }).toMatch(/ws:\S+\n/);
    const debugging = `http://${/ws:\/\/([^/]+)/.exec(said)?.[1]}`;
    const titles = async () =>
      ((await (await fetch(`${debugging}/json/list`)).json()) as { title: string }[]).map(({ title }) => title);
    await expect.poll(titles, { timeout: 30_000 }).toEqual([expect.stringMatching(/^(?!dbedit:).*dbedit/)]);
    const [page] = (await chromium.connectOverCDP(debugging, { timeout: 30_000 })).contexts()[0]?.pages() ?? [];
    if (!page) throw new Error('The app has no window.');
    const win = new Window(page);
    await win.open('t');
    await win.enter(0, 'qty', '11');
    await win.save();
    expect(await db.rows('SELECT qty FROM t WHERE id = 1')).toEqual([['11']]);
    expect(win.errors).toEqual([]);
  } finally {
    if (app.exitCode === null && app.pid) process.kill(-app.pid, 'SIGKILL');
    await exited;
  }
});
