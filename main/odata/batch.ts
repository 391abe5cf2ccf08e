/** OData's multipart `$batch` format. */
import { randomUUID } from 'node:crypto';
import type { Header } from '../web/web.ts';

export interface Operation {
  method: 'POST' | 'PATCH' | 'DELETE';
  /** From the service's root, and percent-encoded. */
  path: string;
  headers: Header[];
  body?: string;
}

export interface Answer {
  /** The operation's place in the change set, where the service names it. */
  index: number | undefined;
  status: number;
  headers: Map<string, string>;
  body: string;
}

export function message(headers: Header[], body: string): string {
  return `${headers.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n${body}`;
}

export function multipart(parts: string[], name: string): { type: string; body: string } {
  const boundary = `${name}_${randomUUID()}`;
  const body = `${parts.map((part) => `--${boundary}\r\n${part}\r\n`).join('')}--${boundary}--\r\n`;
  return { type: `multipart/mixed;boundary=${boundary}`, body };
}

/** A batch of one change set, which a service applies whole or not at all. */
export function batchOf(operations: Operation[]): { type: string; body: string } {
  const parts = operations.map(({ method, path, headers, body = '' }, index) =>
    message(
      [
        ['Content-Type', 'application/http'],
        ['Content-Transfer-Encoding', 'binary'],
        ['Content-ID', String(index + 1)],
      ],
      `${method} ${path} HTTP/1.1\r\n${message(headers, body)}`,
    ),
  );
  const changeSet = multipart(parts, 'changeset');
  return multipart([message([['Content-Type', changeSet.type]], changeSet.body)], 'batch');
}

export function indexOf(contentId: string | undefined): number | undefined {
  const digits = /^<?(\d+)>?$/.exec(contentId ?? '')?.[1];
  return digits === undefined ? undefined : Number(digits) - 1;
}

export function split(text: string): { headers: Map<string, string>; body: string } {
  const gap = /\r?\n\r?\n/.exec(text);
  const lines = text
    .slice(0, gap?.index)
    .replace(/\r?\n[ \t]+/g, ' ')
    .split(/\r?\n/);
  const fields = lines.map((line): Header => {
    const colon = line.indexOf(':');
    return [line.slice(0, Math.max(colon, 0)).toLowerCase(), line.slice(colon + 1).trim()];
  });
  return { headers: new Map(fields), body: gap ? text.slice(gap.index + gap[0].length) : '' };
}

/** The parts of a multipart body. Null when it is cut short, or is something else. */
export function partsOf(type: string, text: string): string[] | null {
  const [, quoted, bare] = /^multipart\/mixed\b.*?;\s*boundary=(?:"([^"]{1,200})"|([^;\s]{1,200}))/i.exec(type) ?? [];
  const boundary = (quoted ?? bare)?.replace(/[^\w]/g, '\\$&');
  const end = boundary ? text.search(new RegExp(`(?:^|\\n)--${boundary}--`)) : -1;
  if (end < 0) return null;
  return text
    .slice(0, end)
    .split(new RegExp(`(?:^|\\n)--${boundary}[ \\t]*\\r?\\n`))
    .slice(1);
}

/** The answers in a batch's response, out of any change set. Null when it is cut short, or is something else. */
export function answersIn(type: string, text: string, depth = 0): Answer[] | null {
  const parts = depth > 1 ? null : partsOf(type, text);
  if (!parts) return null;
  const answers: Answer[][] = [];
  for (const part of parts) {
    const outer = split(part);
    const status = /^HTTP\/[\d.]+ (\d{3})/.exec(outer.body)?.[1];
    if (status) {
      const { headers, body } = split(outer.body);
      const index = indexOf(outer.headers.get('content-id') ?? headers.get('content-id'));
      answers.push([{ index, status: Number(status), headers, body: body.trim() }]);
      continue;
    }
    const inner = answersIn(outer.headers.get('content-type') ?? '', outer.body, depth + 1);
    if (!inner) return null;
    answers.push(inner);
  }
  return answers.flat();
}
