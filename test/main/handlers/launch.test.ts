import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { planCommand } from '../../../common/handlers/command.ts';
import { launchCommand } from '../../../main/handlers/launch.ts';
import { folderWith } from '../../scripts/folder.ts';
import { seeded } from '../../support/seeded.ts';

async function run(
  code: string,
  value = '',
  cwd = folderWith({}),
  signal?: AbortSignal,
): ReturnType<typeof launchCommand> {
  return launchCommand(
    planCommand(code, () => value, process.platform),
    { cwd, signal },
  );
}

afterEach(() => {
  vi.unstubAllEnvs();
});

test.each([
  'printf [%s] {X}',
  `sh -c 'printf "[%s]" {X}'`,
  `sh -c 'printf "[%s]" "{X}" | cat'`,
  `env bash -c "printf '[%s]' '{X}'"`,
  `sh -c 'printf "[%s]" "$1"' sh {X}`,
])('a value arrives as one argument in %s', async (code) => {
  const cwd = folderWith({ kept: '' });
  const pieces = [
    'a b',
    '; touch x',
    '$(touch x)',
    '`touch x`',
    '"',
    "'",
    '\n',
    '\\',
    '*',
    '$1',
    '{X}',
    '> x',
    '-n',
    'é',
  ];
  const text = fc.array(fc.oneof(fc.constantFrom(...pieces), fc.string({ maxLength: 2 }))).map((all) => all.join(''));
  const arrives = fc.asyncProperty(text, async (value) => {
    expect(await run(code, value, cwd)).toEqual({ status: 0, output: `[${value}]` });
  });
  await fc.assert(arrives, { ...seeded(40), examples: ['', ...pieces].map((piece): [string] => [piece]) });
  expect(readdirSync(cwd)).toEqual(['kept']);
});

test('a command has no input and no secrets, and reports its status and errors', async () => {
  for (const name of ['DBEDIT_PASSWORD', 'DBEDIT_SSH_PASSWORD', 'ELECTRON_RUN_AS_NODE']) vi.stubEnv(name, 'secret');
  const code = `sh -c 'cat; echo "<$DBEDIT_PASSWORD$DBEDIT_SSH_PASSWORD$ELECTRON_RUN_AS_NODE>" >&2; exit 3'`;
  expect(await run(code)).toEqual({ status: 3, output: '<>\n' });
});

test('output is cut at 64 KB', async () => {
  expect((await run('seq 200000')).output).toHaveLength(65_536);
});

test('a grandchild that keeps the pipes is not waited for', async () => {
  const { output } = await run(`sh -c 'sleep 100 & echo $!'`);
  expect(output).toMatch(/^\d+\n$/);
  expect(process.kill(Number(output))).toBe(true);
});

test('cancelling ends the command and what it started', async () => {
  const cwd = folderWith({});
  const control = new AbortController();
  const running = run(`sh -c '(touch began; sleep 1; touch late) & wait'`, '', cwd, control.signal);
  await expect.poll(() => existsSync(join(cwd, 'began')), { timeout: 10_000, interval: 10 }).toBe(true);
  control.abort();
  await expect(running).rejects.toThrow('Cancelled');
  await expect(run('touch late', '', cwd, control.signal)).rejects.toThrow('Cancelled');
  await run('sleep 1.2');
  expect(readdirSync(cwd)).toEqual(['began']);
});

test('what cannot start says why', async () => {
  const cwd = folderWith({ plain: '' });
  await expect(run('./missing')).rejects.toThrow('./missing was not found');
  await expect(run('./plain', '', cwd)).rejects.toThrow('could not be started');
  await expect(run('true', '', join(cwd, 'gone'))).rejects.toThrow('gone does not exist');
  await expect(run('{File}', 'absent.txt')).rejects.toThrow('absent.txt does not exist');
});

test('a document goes to the opener by its absolute path', async () => {
  const opener = process.platform === 'darwin' ? 'open' : 'xdg-open';
  const cwd = folderWith({ '-a b.txt': '', [opener]: '#!/bin/sh\nprintf "[%s]" "$@" > opened' });
  chmodSync(join(cwd, opener), 0o755);
  vi.stubEnv('PATH', cwd);
  await run('{File}', '-a b.txt', cwd);
  expect(readFileSync(join(cwd, 'opened'), 'utf8')).toBe(`[${join(cwd, '-a b.txt')}]`);
});
