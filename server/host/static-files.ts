import { realpath, stat } from 'node:fs/promises';
import { basename, isAbsolute, join, relative, resolve, sep } from 'node:path';
import send from '@fastify/send';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { RE2JS } from 're2js';
import { DbeditError } from '../../common/errors.ts';
import { decoded } from '../../common/web/url.ts';
import { connectionsOf } from '../connections/connections.ts';
import { Problem } from '../problem.ts';
import type { Site } from '../site.ts';
import { sendProblem } from './errors.ts';

/** Settings, keys, databases and endpoints' source, should one have been left among the pages. */
const PRIVATE_NAME = /^appsettings.*\.json|\.(?:pfx|p12|pem|key|env|sql|db3?|sqlite3?)(?:-wal|-shm|-journal)?$/i;

function wildcard(pattern: string): RE2JS {
  const source = pattern
    .replace(/^\//, '')
    .replace(/\*\*\/|\*+|\?|[^*?]+/g, (part) =>
      part === '**/' ? '(?:.*/)?' : part[0] === '*' ? '.*' : part === '?' ? '.' : RE2JS.quote(part),
    );
  return RE2JS.compile(source, RE2JS.CASE_INSENSITIVE | RE2JS.DOTALL);
}

/** Those that the settings name, whatever they are called. */
async function privateFiles(site: Site): Promise<Set<string>> {
  const { Certificates, Endpoints } = site.settings.Kestrel;
  const certificates = [Certificates.Default, ...Object.values(Endpoints).map(({ Certificate }) => Certificate)];
  const databases = connectionsOf(site).flatMap(({ profile }) => profile.file ?? []);
  const paths = [site.settingsFile, ...certificates.flatMap(({ Path, KeyPath }) => [Path, KeyPath]), ...databases];
  const real = await Promise.all(
    paths.flatMap((path) => (path ? realpath(resolve(site.folder, path)).catch(() => '') : [])),
  );
  return new Set(real.flatMap((path) => ['', '-wal', '-shm', '-journal'].map((ending) => path + ending)));
}

async function rootOf({ folder, settings }: Site): Promise<string> {
  const given = resolve(folder, settings.StaticFiles.RootPath);
  const found = await stat(given).catch(() => undefined);
  if (!found?.isDirectory())
    throw new DbeditError('file', `StaticFiles.RootPath names ${given}, which is not a folder.`);
  return realpath(given);
}

/** A path's parts, or undefined for one that could hide a dot file or a step up, on any system. */
function partsOf(path: string): string[] | undefined {
  const parts = path.split('/').filter(Boolean);
  return parts.some((part) => part[0] === '.' || /[\\:\0]/.test(part)) ? undefined : parts;
}

function turnAway({ settings }: Site, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { UnauthorizedRedirectPath: page, UnauthorizedReturnToQueryParameter: key } = settings.StaticFiles;
  if (!page || page.split('?')[0] === request.url.split('?')[0]) throw new Problem(401);
  const back = key ? `${page.includes('?') ? '&' : '?'}${new URLSearchParams({ [key]: request.url })}` : '';
  return reply.redirect(page + back);
}

async function fileHandler(site: Site) {
  const root = await rootOf(site);
  const withheld = await privateFiles(site);
  const guarded = site.settings.StaticFiles.AuthorizePaths.map(wildcard);
  if (guarded.length > 0 && !site.schemes.default)
    site.log.warn(
      'StaticFiles.AuthorizePaths needs a sign-in, but there is no way to sign in: enable Auth.CookieAuth.',
    );

  async function find(parts: string[]): Promise<{ name: string; isFolder: boolean } | undefined> {
    try {
      // A link may lead out of the root, or to a file that is withheld under another name.
      const real = await realpath(join(root, ...parts));
      const name = relative(root, real).replaceAll(sep, '/');
      if (isAbsolute(name) || !partsOf(name) || withheld.has(real) || PRIVATE_NAME.test(basename(real)))
        return undefined;
      const found = await stat(real);
      return found.isFile() || found.isDirectory() ? { name, isFolder: found.isDirectory() } : undefined;
    } catch {
      return undefined;
    }
  }

  return async (request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> => {
    const [, path = '', query = ''] = /^([^?]*)(.*)$/s.exec(request.url) ?? [];
    const parts = request.method === 'GET' || request.method === 'HEAD' ? partsOf(decoded(path)) : undefined;
    if (!parts) throw new Problem(404);
    const asked = path.endsWith('/') ? [...parts, 'index.html'] : parts;
    const file = await find(asked);
    const names = [asked.join('/'), file?.name ?? ''].filter(Boolean);
    const isGuarded = guarded.some((pattern) => names.some((name) => pattern.matches(name)));
    if (isGuarded && !(await site.schemes.identify(request.headers))) return turnAway(site, request, reply);
    if (file?.isFolder && (await find([...parts, 'index.html'])) && !path.endsWith('/'))
      return reply.redirect(`/${parts.map(encodeURIComponent).join('/')}/${query}`, 301);
    if (!file || file.isFolder) throw new Problem(404);
    const sent = await send(request.raw, encodeURI(`/${file.name}`), { root, cacheControl: false });
    if (sent.type !== 'file') throw new Problem(sent.statusCode >= 400 ? sent.statusCode : 404);
    const caching = isGuarded ? 'private, no-cache' : 'no-cache';
    reply
      .code(sent.statusCode)
      .headers({ ...sent.headers, 'cache-control': caching, 'x-content-type-options': 'nosniff' });
    return reply.send(sent.stream);
  };
}

/** Answers whatever no route takes: with a file, or else with 404. */
export async function mountStaticFiles(site: Site): Promise<void> {
  const notFound = (_request: FastifyRequest, reply: FastifyReply) => sendProblem(reply, new Problem(404));
  site.app.setNotFoundHandler(site.settings.StaticFiles.Enabled ? await fileHandler(site) : notFound);
}
