import { DbeditError, type ErrorCode } from '../../common/errors.ts';
import { shownUrl } from './address.ts';
import type { WebResponse } from './exchange.ts';
import { http } from './node-http.ts';
import { reasonIn } from './reasons.ts';

function kindOf(status: number): [ErrorCode, string] {
  if (status === 403) return ['denied', 'It may need a sign-in, or one with more rights.'];
  if (status === 404 || status === 410) return ['not-found', 'Check the address.'];
  if (status === 429 || status >= 500) return ['database', 'Try again later.'];
  if (status >= 300 && status < 400) return ['invalid', 'Use the address that it leads to.'];
  return ['invalid', ''];
}

/** The server's own words, short and with no full stop. Empty where they only repeat the status. */
export function reasonOf({ status, body }: WebResponse, hide: (text: string) => string): string {
  const said = hide(reasonIn(hide(body.toString('utf8', 0, 100_000)).trim()) ?? '')
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, 300);
  return said === http.STATUS_CODES[status] ? '' : said.replace(/\.$/, '');
}

/** An answer that is no success, as a failure. `hide` takes secrets out of what the server says. */
export function refusalOf(response: WebResponse, hide: (text: string) => string): DbeditError {
  const { status, url, body } = response;
  const text = hide(body.toString('utf8', 0, 100_000)).trim();
  const name = http.STATUS_CODES[status] ?? '';
  const said = reasonOf(response, hide);
  const [code, advice] = kindOf(status);
  const reason = said ? `: ${said}.` : `. ${advice}`;
  const message = `${shownUrl(url)} answered ${`${status} ${name}`.trim()}${reason}`.trim();
  return new DbeditError(code, message, text && text !== '{}' ? { detail: text.slice(0, 2000) } : {});
}

export class SignInNeeded extends DbeditError {
  /** Why the server turned the request away, such as that the account is locked. It may be empty. */
  readonly reason: string;

  constructor(message: string, challenge: { origin: string; detail?: string }, reason: string) {
    super('sign-in', message, challenge);
    this.reason = reason;
  }
}
