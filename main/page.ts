import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
  '.ttf': 'font/ttf',
};

/** The grid and Monaco write their own style elements; nothing else may be inline or come from elsewhere. */
const CONTENT_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "font-src 'self'",
  "connect-src 'self'",
  "worker-src 'self'",
  "base-uri 'self'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

export interface PageFile {
  body: Buffer;
  headers: Record<string, string>;
}

/** One of the window's built files, with the headers that every host must send. Null for any other path. */
export async function pageFile(packageRoot: string, path: string): Promise<PageFile | null> {
  const type = TYPES[extname(path)];
  if (!type || !/^(?:assets\/)?\w[\w.-]*$/.test(path)) return null;
  const body = await readFile(join(packageRoot, 'dist', 'renderer', path)).catch(() => null);
  const headers = {
    'content-type': type,
    'content-security-policy': CONTENT_POLICY,
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
  };
  return body && { body, headers };
}
