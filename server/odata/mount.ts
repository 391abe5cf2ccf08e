import type { FastifyReply, FastifyRequest } from 'fastify';
import { DbeditError, toFailure } from '../../common/errors.ts';
import { forgetConfiguration } from '../../main/config/configuration.ts';
import type { Database } from '../../main/db/database.ts';
import { problemOf } from '../host/errors.ts';
import type { Site } from '../site.ts';
import { answer } from './answer.ts';
import { answerBatch } from './batch.ts';
import { Doorkeeper } from './doorkeeper.ts';
import type { Reply, Request } from './message.ts';
import { type Owner, Pool, Unopened } from './pool.ts';
import { errorReply, invalid, Refusal } from './refusal.ts';
import { pathOfService, roleOwner, type Service, SIGN_IN_ROLE, servicesOf } from './service.ts';
import { findSignIn } from './sign-in-routine.ts';

const TIMES = { idleMs: 60_000, lifeMs: 300_000, waitMs: 15_000 };
/** How long a connection goes by the catalog and the configuration as it last read them. */
const CATALOG_MS = 10_000;
const UTF8 = new TextDecoder('utf-8', { fatal: true });

/** A connection, a role's login or a procedure that is wrong stops the start. A user's own login cannot be tried yet. */
async function check(service: Service, pool: Pool): Promise<void> {
  const { connection, scheme } = service;
  const { SignIn, RoleUsers } = connection.settings;
  if (scheme && !SignIn) return;
  for (const role of RoleUsers ? Object.keys(RoleUsers) : [SIGN_IN_ROLE]) {
    const owner = roleOwner(connection, role) as Owner;
    try {
      await pool.use(owner, async (database) => {
        if (SignIn && role.toLowerCase() === SIGN_IN_ROLE) service.signInRoutine = await findSignIn(database, SignIn);
      });
    } catch (error) {
      const { code, message } = toFailure(error instanceof Unopened ? error.cause : error);
      const part = error instanceof Unopened ? RoleUsers && `RoleUsers.${role}` : 'SignIn';
      throw new DbeditError(code, `${pathOfService(connection)}${part ? `, ${part}` : ''}: ${message}`);
    }
  }
}

function requestOf({ method, url, headers, body }: FastifyRequest): Request {
  const fields = new Map(Object.entries(headers).map(([name, value]) => [name, String(value)]));
  if (fields.has('isolation') || fields.has('odata-isolation'))
    throw new Refusal(412, 'This service does not support snapshot isolation.');
  const path = url.replace(/^\/[^/]*\/[^/?]*\/?/, '').replace(/^%24/, '$');
  try {
    const text = Buffer.isBuffer(body) ? UTF8.decode(body) : '';
    return { method: method === 'HEAD' ? 'GET' : method, url: path, headers: fields, body: text };
  } catch {
    throw invalid('The body is not UTF-8.');
  }
}

function handlerOf(site: Site, service: Service, pool: Pool) {
  const doorkeeper = new Doorkeeper(site, service, pool);
  const { connection, signInRoutine } = service;
  let readAt = new WeakMap<Database, number>();
  const reread = (database: Database): void => {
    forgetConfiguration(database);
    readAt.set(database, performance.now());
  };
  return (client: FastifyRequest, signal: AbortSignal): Promise<Reply> => {
    const request = requestOf(client);
    if (/^\$token\/?$/.test(request.url)) return doorkeeper.issueToken(client, request, signal);
    return doorkeeper.admit(client, signal, (database, context) => {
      if (performance.now() - (readAt.get(database) ?? Number.NEGATIVE_INFINITY) > CATALOG_MS) reread(database);
      const refresh = (): void => {
        readAt = new WeakMap();
        reread(database);
      };
      const root = `${client.protocol}://${client.host}${pathOfService(connection)}`;
      const pageSize = site.settings.ODataDB.MaxPageSize;
      const visit = { database, context, root, pageSize, signInRoutine, signal, log: site.log, refresh };
      return /^\$batch\/?(?:\?|$)/.test(request.url) ? answerBatch(visit, request) : answer(visit, request);
    });
  };
}

function send(reply: FastifyReply, { status, headers, body }: Reply): FastifyReply {
  const all = { 'odata-version': '4.0', 'cache-control': 'private, no-cache', ...headers };
  // As bytes, so that Fastify leaves the type's parameters as they are spelled.
  return reply
    .code(status)
    .headers(all)
    .send(body === '' ? undefined : Buffer.from(body));
}

/** Resolves with what announces the services once the server has its address, or with null if there are none. */
export async function mountOData(site: Site): Promise<((url: string) => void) | null> {
  const services = servicesOf(site);
  if (services.length === 0) return null;
  const { app, log, settings } = site;
  const { MaxConnections: total, MaxConnectionsPerUser: perOwner, RequestTimeout } = settings.ODataDB;
  const pool = new Pool(site.host, { total, perOwner, ...TIMES });
  app.addHook('onClose', () => pool.close());
  const handlers = new Map<string, ReturnType<typeof handlerOf>>();
  for (const service of services) {
    await check(service, pool);
    const path = pathOfService(service.connection);
    if (!service.scheme)
      site.exposure.unguarded(path, 'Give its connection the placeholders user and pass, or a SignIn.');
    handlers.set(service.connection.name.toLowerCase(), handlerOf(site, service, pool));
  }
  const handler = async (client: FastifyRequest<{ Params: { service: string } }>, reply: FastifyReply) => {
    const stop = new AbortController();
    const timer = RequestTimeout > 0 ? setTimeout(() => stop.abort(), RequestTimeout) : undefined;
    reply.raw.once('close', () => stop.abort());
    try {
      const handle = handlers.get(client.params.service.toLowerCase());
      if (!handle) throw new Refusal(404, 'There is no OData service of this name.');
      return send(reply, await handle(client, stop.signal));
    } catch (error) {
      return send(reply, errorReply(error, log));
    } finally {
      clearTimeout(timer);
    }
  };
  await app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
    scope.setErrorHandler((error: Error, request, reply) =>
      send(reply, errorReply(problemOf(error, request, log), log)),
    );
    scope.all('/odata/:service', handler).all('/odata/:service/*', handler);
  });
  return (url) => {
    for (const { connection, scheme } of services)
      log.info(`OData, with ${scheme ?? 'no'} sign-in, is at ${url}${pathOfService(connection)}`);
  };
}
