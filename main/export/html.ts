import { counted } from '../../common/counts.ts';
import { escapeMarkup } from './markup.ts';

export interface ReportSheet {
  title: string;
  columns: { label: string; numeric: boolean }[];
  /** As the cells are shown. */
  rows: string[][];
}

/** About how many characters of the usual size fit across a page. */
const PORTRAIT = 105;
const LANDSCAPE = 155;
const FONT_POINTS = 9;
const SMALLEST_POINTS = 5;
const CELL_PADDING = 3;
/** A column of longer text wraps, so it asks for no more room than this. */
const WRAP_AT = 32;

const STYLE = `
@page { margin: 14mm 12mm 16mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; color: #59636e; } }
@page wide { size: landscape; }
html { color-scheme: light; print-color-adjust: exact; }
body { margin: 0; color: #1f2328; font: ${FONT_POINTS}pt/1.35 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
section + section { break-before: page; }
.wide { page: wide; }
header { display: flex; align-items: baseline; justify-content: space-between; gap: 12pt; margin-bottom: 8pt; break-after: avoid; }
h1 { margin: 0; font-size: 15pt; font-weight: 600; overflow-wrap: anywhere; }
header p { margin: 0; color: #59636e; white-space: nowrap; }
table { width: 100%; border-spacing: 0; font-variant-numeric: tabular-nums; }
thead { display: table-header-group; }
tr { break-inside: avoid; }
th, td { padding: 0.3em 0.65em; text-align: left; white-space: pre-wrap; overflow-wrap: anywhere; }
th { border-bottom: 1pt solid #1f2328; background: #eef1f4; font-weight: 600; vertical-align: bottom; }
td { border-bottom: 0.5pt solid #d8dee4; vertical-align: top; }
.number { text-align: right; }
td.whole { white-space: pre; }
th.whole { overflow-wrap: normal; }
@media screen { section { margin: 24px; } }
`;

/** A page to print, which loads and runs nothing. Its page sizes need Chromium's `preferCSSPageSize`. */
export function reportHtml(sheets: ReportSheet[]): string {
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escapeMarkup(sheets.map(({ title }) => title).join(', '))}</title>
<style>${STYLE}</style>
</head>
<body>
${sheets.map(sectionOf).join('\n')}
</body>
</html>
`;
}

function sectionOf({ title, columns, rows }: ReportSheet): string {
  const lengths = columns.map((_, index) => rows.reduce((most, row) => Math.max(most, row[index]?.length ?? 0), 0));
  const width = columns.reduce(
    (sum, { label }, index) => sum + Math.min(WRAP_AT, Math.max(label.length, lengths[index] ?? 0)) + CELL_PADDING,
    0,
  );
  const fitting = (FONT_POINTS * LANDSCAPE) / width;
  const points = Math.max(SMALLEST_POINTS, Math.min(FONT_POINTS, fitting));
  // Where even the smallest type is too wide, every cell wraps, so that no column falls off the page.
  const roomy = fitting >= SMALLEST_POINTS;
  const classes = columns.map(({ numeric }, index) => {
    const names = [numeric && 'number', roomy && (lengths[index] ?? 0) <= WRAP_AT && 'whole'].filter(Boolean);
    return names.length === 0 ? '' : ` class="${names.join(' ')}"`;
  });
  const rowOf = (tag: string, texts: string[]): string =>
    `<tr>${classes.map((names, index) => `<${tag}${names}>${escapeMarkup(texts[index] ?? '')}</${tag}>`).join('')}</tr>`;
  const labels = columns.map(({ label }) => label);
  return `<section${width > PORTRAIT ? ' class="wide"' : ''}>
<header><h1>${escapeMarkup(title)}</h1><p>${counted(rows.length, 'row')}</p></header>
<table style="font-size: ${points.toFixed(1)}pt">
<thead>${rowOf('th', labels)}</thead>
<tbody>
${rows.map((row) => rowOf('td', row)).join('\n')}
</tbody>
</table>
</section>`;
}
