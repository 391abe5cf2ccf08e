import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'test/window',
  testMatch: '*.spec.ts',
  // Windows on one screen share the keyboard focus and the clipboard, so each worker needs its own.
  workers: Number(process.env.DBEDIT_TEST_SCREENS ?? 1),
  timeout: 60_000,
  expect: { timeout: 10_000 },
  forbidOnly: true,
  reporter: 'list',
});
