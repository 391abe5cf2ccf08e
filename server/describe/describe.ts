import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileFailure, writeAtomically } from '../../main/storage/files.ts';
import type { RestApi } from '../rest/mount.ts';
import type { Site } from '../site.ts';
import { clientFiles } from './client/files.ts';
import { documentOf } from './document.ts';
import { type Operation, operationsOf } from './operations.ts';
import { mountSwaggerUi } from './swagger-ui.ts';

/** A file that would not change is left alone, so that a restart sets off no rebuild. A failure stops no server. */
function writeFile({ folder, log }: Site, name: string, text: string, overwrite: boolean): void {
  const path = resolve(folder, name);
  try {
    if (existsSync(path) && (!overwrite || readFileSync(path, 'utf8') === text)) return;
    mkdirSync(dirname(path), { recursive: true });
    writeAtomically(path, text);
    log.info(`Wrote ${name}`);
  } catch (error) {
    log.error(fileFailure('written', name, error).message);
  }
}

function mountDocument(site: Site, operations: Operation[], database?: string): (url: string) => void {
  const { app, settings, log } = site;
  const options = settings.NpgsqlRest.OpenApiOptions;
  const { UrlPath, SwaggerUiPath, FileName } = options;
  const title = options.DocumentTitle ?? database ?? 'API';
  const warnings = new Set<string>();
  const document = JSON.stringify(
    documentOf(operations, settings, title, (text) => warnings.add(text)),
    null,
    2,
  );
  for (const warning of warnings) log.warn(warning);
  const others = options.Servers.map(({ Url, Description }) => ({ url: Url, description: Description ?? undefined }));
  const textFor = (url: string): string => {
    const current = options.AddCurrentServer && !others.some((other) => other.url === url) ? [{ url }] : [];
    return `${document.slice(0, -2)},\n${JSON.stringify({ servers: [...current, ...others] }, null, 2).slice(2)}\n`;
  };
  if (UrlPath !== null) {
    app.get(UrlPath, { config: { owner: 'NpgsqlRest.OpenApiOptions.UrlPath' } }, (request, reply) =>
      reply
        .headers({ 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-cache' })
        .send(textFor(`${request.protocol}://${request.host}`)),
    );
    const servers = others.map(({ url }) => url);
    if (SwaggerUiPath !== null) mountSwaggerUi(app, { path: SwaggerUiPath, documentPath: UrlPath, title, servers });
  }
  return (url) => {
    if (FileName) writeFile(site, FileName, textFor(url), options.FileOverwrite);
    if (UrlPath !== null) log.info(`The API is described at ${url}${SwaggerUiPath ?? UrlPath}`);
  };
}

/** Returns what writes the files, which wait for the server's address. */
export function mountDescriptions(site: Site, { routes, database }: RestApi): (url: string) => void {
  const { OpenApiOptions, ClientCodeGen } = site.settings.NpgsqlRest;
  const operations = operationsOf(routes);
  const finishDocument = OpenApiOptions.Enabled ? mountDocument(site, operations, database) : undefined;
  return (url) => {
    finishDocument?.(url);
    const { Enabled, FilePath, FileOverwrite } = ClientCodeGen;
    if (Enabled && !FilePath)
      site.log.warn('No client is written, since NpgsqlRest.ClientCodeGen.FilePath is not set.');
    if (Enabled === false || !FilePath) return;
    for (const [name, text] of clientFiles(operations, site.settings, FilePath, url))
      writeFile(site, name, text, FileOverwrite);
  };
}
