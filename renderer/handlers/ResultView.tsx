import './handlers.css';
import type { ReactElement } from 'react';
import { isNumeric } from '../../common/catalog.ts';
import { formatCount } from '../../common/counts.ts';
import { formatValue } from '../../common/format/format-value.ts';
import type { Target } from '../../common/handlers/target.ts';
import { transposed } from '../../common/handlers/transpose.ts';
import { textOf } from '../../common/sheet/grid.ts';
import { shownColumn } from '../../common/sheet/labels.ts';
import { truthOf } from '../../common/values/meaning.ts';
import { currentLocale } from '../app/state.ts';
import { classes } from '../ui/words.ts';
import { onlyCell, type Result } from './result.ts';

const LONGEST_CELL = 2000;
/** A date or a name reads badly on two lines. */
const LONGEST_UNBROKEN = 24;
const NOTHING_FROM_OUTSIDE = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

function isHtml(text: string | null): text is string {
  return text !== null && /^\s*<(?:!doctype|\?xml|[a-z][a-z\d]*[\s/>])/i.test(text);
}

/** The sandbox stops scripts and the policy stops loads. What is taken out here could still look up a host's name. */
function inertPage(html: string): string {
  const page = new DOMParser().parseFromString(html, 'text/html');
  for (const element of page.querySelectorAll(
    'script, link, meta, base, iframe, frame, object, embed, noscript, template',
  ))
    element.remove();
  for (const element of page.querySelectorAll('[href]')) element.removeAttribute('href');
  const head = `<meta http-equiv="Content-Security-Policy" content="${NOTHING_FROM_OUTSIDE}"><style>body{font:13px/1.45 system-ui,sans-serif;margin:12px 14px}</style>`;
  return `<!doctype html>${head}${page.documentElement.outerHTML}`;
}

/** A handler's result: a table, a text, or a page that can do nothing but be read. */
export function ResultView({ result, target, title }: { result: Result; target: Target; title: string }): ReactElement {
  const { columns, rows, count, formats } = result;
  const single = target.transpose === 'always' ? null : onlyCell(result);
  if (isHtml(single)) return <iframe className="result-page" title={title} sandbox="" srcDoc={inertPage(single)} />;
  if (single !== null) return <p className="message result-text">{single}</p>;
  if (count === 0) return <p className="muted result-text">There are no rows.</p>;
  const locale = currentLocale();
  const texts = rows.map((row) =>
    columns.map((column, index) => {
      const [value = null, format] = [row[index], formats.get(column.name)];
      const truth = column.type.kind === 'boolean' && typeof value === 'string' ? truthOf(value) : null;
      if (truth !== null) return truth ? 'Yes' : 'No';
      const shaped =
        format && typeof value === 'string' && !column.list?.labelled
          ? formatValue(format, column.type, value, locale)
          : null;
      return (shaped?.text ?? textOf(column, value, locale)).slice(0, LONGEST_CELL);
    }),
  );
  const plain = { columns: columns.map(({ label }) => label), rows: texts };
  const table = transposed(plain, target);
  const isTurned = table !== plain;
  const alignment = (index: number): string | undefined => {
    const column = columns[index];
    return !isTurned && column && isNumeric(shownColumn(column).type) ? 'number' : undefined;
  };
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard has to reach it
    <div className="result-table" tabIndex={0}>
      <table aria-label={title}>
        <thead className={isTurned && rows.length === 1 ? 'unseen' : undefined}>
          <tr>
            {table.columns.map((label, index) => (
              <th key={`${index} ${label}`} className={alignment(index)}>
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {table.rows.map((row, line) => (
            <tr key={`${line} ${row[0]}`}>
              {row.map((text, index) =>
                isTurned && index === 0 ? (
                  <th key="name" scope="row">
                    {text}
                  </th>
                ) : (
                  <td
                    key={`${index} ${text}`}
                    className={classes(alignment(index), (text ?? '').length <= LONGEST_UNBROKEN && 'short')}
                  >
                    {text}
                  </td>
                ),
              )}
            </tr>
          ))}
        </tbody>
      </table>
      {count > rows.length && (
        <p className="muted result-text">
          These are the first {formatCount(rows.length)} of {formatCount(count)} rows.
        </p>
      )}
    </div>
  );
}
