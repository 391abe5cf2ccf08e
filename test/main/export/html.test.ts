import { expect, it } from 'vitest';
import { reportHtml } from '../../../main/export/html.ts';

it('escapes everything, and may load nothing', () => {
  const text = '</title><script>"&';
  const html = reportHtml([{ title: text, columns: [{ label: text, numeric: false }], rows: [[text]] }]);
  expect(html).not.toContain('<script');
  expect(html.split('&lt;/title&gt;&lt;script&gt;&quot;&amp;')).toHaveLength(5);
  expect(html).toContain("default-src 'none'");
});

it('turns only the wide sheets, and aligns numbers', () => {
  const sheet = (count: number) => ({
    title: 't',
    columns: new Array(count).fill({ label: 'Amount', numeric: true }),
    rows: [new Array(count).fill('1,234.50')],
  });
  const html = reportHtml([sheet(3), sheet(12)]);
  expect(html.match(/<section.*>/g)).toEqual(['<section>', '<section class="wide">']);
  expect(html).toMatch(/<td class="number[^>]*>1,234.50/);
});
