import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expectAccessible } from './accessible.ts';
import { expect, test } from './fixtures.ts';

const MONEY = new Intl.NumberFormat('de', { minimumFractionDigits: 2 });

/** Each entry as Excel puts it on the clipboard, and as the database must hold it. */
const ENTRIES = Array.from({ length: 300 }, (_, index) => {
  const day = new Date(Date.UTC(2025, 0, 3 + index)).toISOString().slice(0, 10);
  const cents = ((index * 79_193 + 120_000) % 2_500_000) * (index % 7 === 2 ? -1 : 1);
  const amount = index % 5 === 3 ? Math.trunc(cents / 100) : cents / 100;
  const written = index % 5 === 3 ? amount.toLocaleString('de') : MONEY.format(amount) + (index % 2 ? ' €' : '');
  const [dash, nothing] =
    (
      [
        ['', null],
        ['-', null],
        [' -   € ', 0],
      ] as const
    )[index % 3] ?? [];
  const [quoted, company] =
    index % 50 === 7 ? ['"Müller & Söhne\nFiliale ""Süd"""', 'Müller & Söhne\nFiliale "Süd"'] : ['Groß', 'Groß'];
  const item = index % 60 === 9 ? '12" Rohr' : `00${index}`;
  return {
    cells: [day.split('-').reverse().join('.'), 'Bank', quoted, item, written, dash, index % 2 ? 'WAHR' : 'FALSCH'],
    stored: [day, 'Bank', company, item, amount, nothing, index % 2],
  };
});

/** The entry, the column, the slip, and what is typed over it where that is not the entry's own text. */
const SLIPS: [number, number, string, string?][] = [
  [4, 0, '31.02.2025'],
  [20, 0, '01.23.2025'],
  [20, 4, '12,3,4'],
  [41, 4, 'ca. 50'],
  [77, 6, 'vielleicht'],
  [99, 1, 'Bnak'],
  [130, 4, '#WERT!'],
  [150, 4, '1O0,00'],
  [180, 0, '45839'],
  [182, 5, 'k. A.', '0'],
  [230, 4, '########'],
  [260, 0, '20.09.'],
  [299, 4, '1.23.456,7'],
];

test('300 rows from a German spreadsheet are pasted, corrected and saved with the keyboard alone', async ({
  home,
  launch,
}) => {
  const win = await launch({ env: { LC_ALL: 'de_DE.UTF-8' } });
  await expect(win.status).toHaveText('120 rows');
  await win.press('Control+k');
  await win.page.getByRole('combobox', { name: /^Type a command/ }).waitFor();
  await win.type('Kassenbuch');
  await expect(win.page.getByRole('option', { selected: true }).last()).toContainText('Kassenbuch');
  await win.press('Enter');
  await expect(win.status).toHaveText('577 rows');
  await win.press('Control+ArrowDown');
  await expect(win.address).toHaveText('A577');
  await win.press('ArrowDown', 'ArrowRight');

  const lines = ENTRIES.map(({ cells }, index) =>
    cells.map((cell, place) => SLIPS.find(([entry, column]) => entry === index && column === place)?.[2] ?? cell),
  );
  const names = ['Datum', 'Konto', 'Firma', 'Text', 'Soll', 'Haben', 'Geprüft'];
  await win.paste([names, ...lines].map((cells) => `${cells.join('\t')}\r\n`).join(''));
  await expect(win.status).toHaveText('877 rows 300 unsaved');
  await expect(win.button('13 to correct (F7)')).toBeVisible();
  await win.press('Control+s');
  await expect(win.alert).toContainText(/^Not saved\. Row 582: Datum .* There are 12 more problems\./);
  await expectAccessible(win, '.app');
  await win.press('F6');
  await expect(win.button('Next problem')).toBeFocused();
  await win.press('Shift+F6', 'Home');

  for (const [entry, column, , correction] of SLIPS) {
    await win.press('F7');
    await expect(win.address).toHaveText(`${'BCDEFGH'[column]}${578 + entry}`);
    await win.page.keyboard.insertText(correction ?? ENTRIES[entry]?.cells[column] ?? '');
  }
  await win.press('Control+s');
  await expect(win.status).toHaveText('877 rows');
  const sample = new DatabaseSync(join(home, 'sample.db'), { readOnly: true });
  const columns = 'date, account, company, item, debit, credit, checked';
  const rows = sample.prepare(`SELECT ${columns} FROM cashbook WHERE id > 577 ORDER BY id`).all();
  sample.close();
  expect(rows.map((row) => Object.values(row))).toEqual(ENTRIES.map(({ stored }) => stored));
});
