/** Joins the endpoints to Fastify. */
import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Problem } from '../problem.ts';
import type { Site } from '../site.ts';
import type { Incoming } from './feature.ts';
import { answer, methodsAt, type Target } from './router.ts';

function signalOf(response: ServerResponse): AbortSignal {
  const controller = new AbortController();
  const closed = (): void => {
    if (!response.writableFinished) controller.abort();
  };
  if (response.destroyed) closed();
  else response.once('close', closed);
  return controller.signal;
}

function incomingOf(request: FastifyRequest, reply: FastifyReply): Incoming {
  let signal: AbortSignal | undefined;
  return {
    method: request.method,
    url: request.url,
    headers: request.headers,
    body: (request.body as Buffer | Readable | undefined) ?? null,
    ip: request.ip,
    protocol: request.protocol === 'https' ? 'https' : 'http',
    depth: 0,
    signal: () => {
      signal ??= signalOf(reply.raw);
      return signal;
    },
  };
}

function addRoute(scope: FastifyInstance, target: Target): void {
  const segments = target.segments.map((segment, at) => segment?.replaceAll(':', '::') ?? `:p${at}`);
  scope.route({
    method: target.method,
    url: `/${segments.join('/')}`,
    config: { owner: target.overloads[0]?.endpoint.label },
    async handler(request, reply) {
      const { status, headers, body } = await answer(target, incomingOf(request, reply));
      reply.code(status).headers(headers);
      return body ?? reply.send();
    },
  });
}

/** A GET is left to the static files, which may have that path too. */
function refuseOtherMethods({ app, settings }: Site, targets: Target[]): void {
  app.addHook('onRequest', (request, _reply, done) => {
    if (!request.is404 || (settings.StaticFiles.Enabled && /^(?:GET|HEAD)$/.test(request.method))) return done();
    const methods = methodsAt(targets, request.url);
    if (methods.length === 0 || methods.includes(request.method)) return done();
    const allow = methods.join(', ');
    done(new Problem(405, undefined, { detail: `This path takes ${allow}.`, headers: { allow } }));
  });
}

export async function addRoutes(site: Site, targets: Target[]): Promise<void> {
  // Fastify answers HEAD for each GET unless it has such a route already.
  const open = targets
    .filter(({ overloads }) => overloads.some(({ route }) => !route.internal))
    .sort((a, b) => Number(b.method === 'HEAD') - Number(a.method === 'HEAD'));
  refuseOtherMethods(site, open);
  for (const streams of [false, true]) {
    await site.app.register(async (scope) => {
      scope.removeAllContentTypeParsers();
      scope.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
      if (streams) scope.addContentTypeParser(/^multipart\//, (_request, body, done) => done(null, body));
      for (const target of open) {
        if (target.overloads.every((served) => served.streamsBody) === streams) addRoute(scope, target);
      }
    });
  }
}
