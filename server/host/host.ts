import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import type { Log } from '../log.ts';
import type { Settings } from '../settings/schema.ts';
import type { Binding } from './bindings.ts';
import { problemOf, sendProblem } from './errors.ts';
import { Gate } from './gate.ts';
import { proxyTest } from './known-proxies.ts';
import { Listener } from './listener.ts';

export function createApp(settings: Settings, log: Log): FastifyInstance {
  const { Enabled, ForwardLimit } = settings.ForwardedHeaders;
  const { MaxRequestBodySize, MaxRequestLineSize } = settings.Kestrel.Limits;
  const isProxy = proxyTest(settings);
  const refuse = (error: Error, request: FastifyRequest, reply: FastifyReply): FastifyReply =>
    sendProblem(reply, problemOf(error, request, log));
  const app = fastify({
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: MaxRequestLineSize },
    bodyLimit: MaxRequestBodySize,
    trustProxy: Enabled && ((address, hop) => hop < (ForwardLimit ?? Number.POSITIVE_INFINITY) && isProxy(address)),
    frameworkErrors: refuse,
    // A part may take long to read a large catalog.
    pluginTimeout: 0,
  });
  app.setErrorHandler(refuse);
  return app;
}

export interface Server {
  /** The first of `urls`. */
  url: string;
  urls: string[];
  /** Resolves once the requests under way have been answered, or `ShutdownTimeout` has passed. */
  close(): Promise<void>;
}

export async function listen(app: FastifyInstance, bindings: Binding[], settings: Settings, log: Log): Promise<Server> {
  await app.ready();
  const gate = new Gate(settings, bindings);
  const handler = gate.before(app.routing);
  const listeners = bindings.map((binding) => new Listener(binding, settings.Kestrel.Limits, handler));
  try {
    for (const listener of listeners) await listener.open();
  } catch (error) {
    await Promise.all(listeners.map((listener) => listener.close(0)));
    throw error;
  }
  gate.securePort = listeners.find(({ binding }) => binding.secure)?.port;
  for (const { binding, port } of listeners)
    if (!binding.loopback) log.info(`Other machines can reach port ${port} on ${binding.name ?? 'every address'}.`);

  let closed: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    gate.closing = true;
    const drained = await Promise.all(listeners.map((listener) => listener.close(settings.ShutdownTimeout)));
    if (drained.includes(false)) log.warn('Some requests had not finished within ShutdownTimeout, and were cut off.');
    await app.close();
  };
  const urls = listeners.map(({ url }) => url);
  return { url: urls[0] ?? '', urls, close: () => (closed ??= close()) };
}
