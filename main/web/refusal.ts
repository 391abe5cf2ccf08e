import { STATUS_CODES } from 'node:http';
import { DbeditError, type ErrorCode } from '../../common/errors.ts';
import { shownUrl } from './address.ts';
import { reasonIn } from './reasons.ts';
import type { WebResponse } from './web.ts';

function kindOf(status: number): [ErrorCode, string] {
  if (status === 403) return ['denied', 'It may need a sign-in, or one with more rights.'];
  if (status === 404 || status === 410) return ['not-found', 'Check the address.'];
  if (status === 429 || status >= 500) return ['database', 'Try again later.'];
  if (status >= 300 && status < 400) return ['invalid', 'Use the address that it leads to.'];
  return ['invalid', ''];
}

/** An answer that is no success, as a failure. `hide` takes secrets out of what the server says. */
export function refusalOf({ status, url, body }: WebResponse, hide: (text: string) => string): DbeditError {
  const text = hide(body.toString('utf8', 0, 100_000)).trim();
  const name = STATUS_CODES[status] ?? '';
  const said = hide(reasonIn(text) ?? '')
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, 300);
  const [code, advice] = kindOf(status);
  const reason = said && said !== name ? `: ${said.replace(/\.$/, '')}.` : `. ${advice}`;
  const message = `${shownUrl(url)} answered ${`${status} ${name}`.trim()}${reason}`.trim();
  return new DbeditError(code, message, text && text !== '{}' ? { detail: text.slice(0, 2000) } : {});
}
