import fastify from 'fastify';
import { PROBLEM_TYPE, Problem } from './problem.ts';
import type { Site } from './site.ts';

export interface Server {
  url: string;
  /** Resolves once the requests under way have been answered. */
  close(): Promise<void>;
}

export async function serve({ port, ...options }: Omit<Site, 'app'> & { port?: number }): Promise<Server> {
  const app = fastify({ routerOptions: { ignoreTrailingSlash: true } });
  const site: Site = { ...options, app };
  app.setErrorHandler((error: Error, _request, reply) => {
    if (!(error instanceof Problem)) site.log.error(error.message);
    const problem = error instanceof Problem ? error : new Problem(500);
    return reply.code(problem.status).headers(problem.headers).type(PROBLEM_TYPE).send(problem.body);
  });
  try {
    return { url: await app.listen({ host: '127.0.0.1', port: port ?? 8080 }), close: () => app.close() };
  } catch (error) {
    await app.close();
    throw error;
  }
}
