import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { FastifyInstance } from 'fastify';

const SCRIPT = 'text/javascript; charset=utf-8';
const LIBRARY_FILES = {
  'swagger-ui-bundle.js': SCRIPT,
  'swagger-ui.css': 'text/css; charset=utf-8',
  'favicon-32x32.png': 'image/png',
};

interface Page {
  path: string;
  documentPath: string;
  title: string;
  /** The other servers that the document offers. */
  servers: string[];
}

/** A comment in the database may hold an image from elsewhere. The policy keeps the browser from fetching it. */
function contentPolicy(servers: string[]): string {
  const origins = servers.flatMap((url) => /^https?:\/\/[\w.-]+(?::\d+)?(?=\/|$)/i.exec(url)?.[0] ?? []);
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    ["connect-src 'self'", ...origins].join(' '),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

function pageText({ path, title }: Page): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title.replace(/[&<>]/g, (found) => `&#${found.charCodeAt(0)};`)}</title>
<link rel="icon" href="${path}/favicon-32x32.png">
<link rel="stylesheet" href="${path}/swagger-ui.css">
<body style="margin: 0">
<div id="swagger-ui"></div>
<script src="${path}/swagger-ui-bundle.js"></script>
<script src="${path}/start.js"></script>
</body>
</html>
`;
}

export function mountSwaggerUi(app: FastifyInstance, page: Page): void {
  const send = (path: string, type: string, content: () => string | Promise<Buffer>, cache = 'no-cache'): void => {
    const headers = {
      'content-type': type,
      'content-security-policy': contentPolicy(page.servers),
      'x-content-type-options': 'nosniff',
      'cache-control': cache,
    };
    app.get(path, { config: { owner: 'NpgsqlRest.OpenApiOptions.SwaggerUiPath' } }, async (_request, reply) =>
      reply.headers(headers).send(await content()),
    );
  };
  const options = { url: page.documentPath, dom_id: '#swagger-ui', deepLinking: true, validatorUrl: null };
  send(page.path, 'text/html; charset=utf-8', () => pageText(page));
  send(`${page.path}/start.js`, SCRIPT, () => `SwaggerUIBundle(${JSON.stringify(options)});\n`);
  for (const [name, type] of Object.entries(LIBRARY_FILES)) {
    let bytes: Buffer | undefined;
    const read = async (): Promise<Buffer> =>
      (bytes ??= await readFile(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`)));
    send(`${page.path}/${name}`, type, read, 'max-age=3600');
  }
}
