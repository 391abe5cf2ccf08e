import { type Failure, toFailure } from '../../common/errors.ts';
import type { FilledRequest } from '../../common/web/fill.ts';
import type { RestColumn } from '../../common/web/row-json.ts';
import type { WebResponse } from './exchange.ts';
import { isLoginPage, soundsLikeLogin } from './forms.ts';
import type { Web } from './web.ts';

/** `unsent` is a trouble that the next row would have too. */
export type RowOutcome = { fate: 'written' } | { fate: 'refused' | 'unknown' | 'unsent'; failure: Failure };

/** Some services answer 200 and say in the body that they failed. A column of the same name is only the row's echo. */
function admitsFailure({ body }: WebResponse, columns: RestColumn[]): boolean {
  const marks = Object.entries({ success: false, ok: false, status: 'error' }).filter(
    ([mark]) => !columns.some(({ name }) => name.toLowerCase() === mark),
  );
  try {
    const answer = JSON.parse(body.toString());
    return [answer, answer?.data?.[0]].some((part) => marks.some(([name, value]) => part?.[name] === value));
  } catch {
    return false;
  }
}

export async function sendRow(
  web: Web,
  request: FilledRequest,
  columns: RestColumn[],
  signal?: AbortSignal,
): Promise<RowOutcome> {
  let response: WebResponse;
  try {
    response = await web.request({ ...request, signal, finishes: true });
  } catch (error) {
    const failure = toFailure(error);
    return { fate: failure.code === 'disconnected' || failure.code === 'internal' ? 'unknown' : 'unsent', failure };
  }
  const { status } = response;
  if (status < 300 && isLoginPage(response))
    return { fate: 'unknown', failure: { code: 'disconnected', message: 'The server answered with a login page.' } };
  const isDone = status < 300 || (status === 303 && !soundsLikeLogin(response.headers.location ?? ''));
  if (isDone && !admitsFailure(response, columns)) return { fate: 'written' };
  const { failure } = web.refusal(response);
  if (status === 429) return { fate: 'unsent', failure };
  // A gateway may have passed the request on, and a 302 follows a success as often as a refusal.
  const isOpen = [302, 303, 502, 504].includes(status) || status >= 520;
  return { fate: isOpen ? 'unknown' : 'refused', failure };
}
