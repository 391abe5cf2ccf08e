import type { FilledRequest } from './fill.ts';
import { isSecretName } from './url.ts';

/** A request as the user may see and copy it: whatever is named like a secret is starred out. */
export function requestText({ method, url, headers, body }: FilledRequest): string {
  const starred = (text: string): string =>
    text.replace(/(^|[?&])([^?&=]+)=[^&]*/g, (pair, joint: string, name: string) =>
      isSecretName(name) ? `${joint}${name}=***` : pair,
    );
  const shownUrl = url.replace(/^(\w+:\/\/)[^/?]*@/, '$1').replace(/\?.*/s, starred);
  const lines = headers.map(([name, value]) => `${name}: ${isSecretName(name) ? '***' : value}`);
  const shownBody = /^[[{"]/.test(body ?? '')
    ? body?.replace(/("(?:[^"\\]|\\.)*")(\s*:\s*"(?:[^"\\]|\\.)*")?/g, (member, name: string, value?: string) =>
        value && isSecretName(name.slice(1, -1)) ? `${name}:"***"` : member,
      )
    : body && starred(body);
  return [`${method} ${shownUrl}`, ...lines, ...(shownBody === undefined ? [] : ['', shownBody])].join('\n');
}
