import type { ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { _electron, type ElectronApplication, expect, type Page } from '@playwright/test';
import type { CommandId } from '../../common/commands.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export interface LaunchOptions {
  home: string;
  target?: string;
  env?: Record<string, string>;
  flags?: string[];
}

/** The window, as a person uses it. */
export class Window {
  readonly page: Page;
  /** Errors that the page threw or logged. */
  readonly errors: string[] = [];

  constructor(page: Page) {
    this.page = page;
    page.setDefaultTimeout(10_000);
    page.on('pageerror', (error) => this.errors.push(error.stack ?? error.message));
    page.on('console', (message) => {
      // Chromium 130 logs this about AG Grid's style sheet.
      const harmless = message.text().startsWith('Custom state pseudo classes');
      if (message.type() === 'error' && !harmless) this.errors.push(message.text());
    });
  }

  get status() {
    return this.page.getByRole('status');
  }

  get dialog() {
    return this.page.getByRole('dialog').last();
  }

  get alert() {
    return this.page.getByRole('alert').first();
  }

  /** "B3" for one cell, "2 × 3" for a range. */
  get address() {
    return this.page.locator('.address');
  }

  button(name: string) {
    return this.page.getByRole('button', { name, exact: true });
  }

  /** Rows count from 0. */
  cell(row: number, column: string) {
    return this.page.locator(`[row-index="${row}"] [col-id=${JSON.stringify(column)}]`);
  }

  header(column: string) {
    return this.page.locator(`[role=columnheader][col-id=${JSON.stringify(column)}]`);
  }

  rowNumber(row: number) {
    return this.page.locator(`[row-index="${row}"] [role=rowheader]`);
  }

  async open(object: string) {
    await this.page.getByRole('tree', { name: 'Objects' }).getByRole('treeitem', { name: object, exact: true }).click();
    await expect(this.page.getByRole('tabpanel', { name: object, exact: true })).toBeVisible();
    await expect(this.status).toHaveText(/^[\d,]+ (of [\d,]+ )?rows?/, { timeout: 30_000 });
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** A tab or a line break in the text presses Tab or Enter. */
  async type(text: string) {
    for (const piece of text.split(/([\t\n])/)) {
      if (piece === '\t' || piece === '\n') await this.press(piece === '\t' ? 'Tab' : 'Enter');
      else await this.page.keyboard.type(piece);
    }
  }

  async enter(row: number, column: string, text: string) {
    await this.cell(row, column).click({ position: { x: 6, y: 12 } });
    await this.type(`${text}\n`);
  }

  async select(from: [number, string], to: [number, string]) {
    await this.cell(...from).click({ position: { x: 6, y: 12 } });
    await this.cell(...to).click({ position: { x: 6, y: 12 }, modifiers: ['Shift'] });
  }

  /** Expects a column's cells, from the first row down. */
  async expectColumn(column: string, texts: string[]) {
    for (const [row, text] of texts.entries()) await expect(this.cell(row, column)).toHaveText(text);
  }

  async save() {
    await expect(this.status).toContainText('unsaved');
    await this.button('Save').click();
    await expect(this.status).not.toContainText('unsaved', { timeout: 30_000 });
  }
}

export class Desktop extends Window {
  /** Give its `evaluate` an async function: while the process is busy, a plain result can be collected as garbage. */
  readonly app: ElectronApplication;
  readonly #process: ChildProcess;
  /** What Electron and Chromium wrote to standard error. */
  log = '';

  constructor(app: ElectronApplication, page: Page) {
    super(page);
    this.app = app;
    this.#process = app.process();
    this.#process.stderr?.on('data', (text) => {
      this.log += text;
    });
  }

  static async launch({ home, target, env, flags = [] }: LaunchOptions): Promise<Desktop> {
    const app = await _electron.launch({
      executablePath: createRequire(import.meta.url)('electron'),
      args: [ROOT, ...flags, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []), ...(target ? [target] : [])],
      env: { ...(process.env as Record<string, string>), LC_ALL: 'en_US.UTF-8', DBEDIT_HOME: home, ...env },
    });
    return new Desktop(app, await app.firstWindow());
  }

  /** Chooses an item of the native menu. */
  async menu(id: CommandId) {
    await this.page.locator('.app > :not(.notices)').first().waitFor({ state: 'attached' });
    await this.app.evaluate(
      async ({ Menu }, wanted) => Menu.getApplicationMenu()?.getMenuItemById(wanted)?.click(),
      id,
    );
  }

  clipboard() {
    return this.app.evaluate(async ({ clipboard }) => clipboard.readText());
  }

  async paste(text: string) {
    await this.app.evaluate(async ({ clipboard }, copied) => clipboard.writeText(copied), text);
    await this.press('Control+v');
  }

  /** Stands in for the person at the system's file dialog, which no test can reach. */
  async willPick(path: string) {
    await this.app.evaluate(async ({ dialog }, picked) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [picked] });
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: picked });
    }, path);
  }

  /** As `kill -9` on every process of the app. */
  async kill() {
    const main = this.#process;
    if (main.exitCode !== null || main.signalCode !== null) return;
    const exited = new Promise((resolve) => main.once('exit', resolve));
    // Playwright starts it as the leader of a process group of its own.
    process.kill(-(main.pid as number), 'SIGKILL');
    await exited;
  }
}
