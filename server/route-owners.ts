import type { FastifyInstance } from 'fastify';
import { DbeditError } from '../common/errors.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Names the endpoint or the setting that a route comes from. */
    owner?: string;
  }
}

/** Fastify refuses two routes on one path too, but does not say whose they are. */
export function refuseSharedPaths(app: FastifyInstance, hasOData: boolean): void {
  const owners = new Map<string, string>();
  app.addHook('onRoute', ({ method, url, config }) => {
    if (!config?.owner) return;
    // OData has one route for all its paths, and any other there would win over it.
    if (hasOData && url.startsWith('/odata/'))
      throw new DbeditError('invalid', `The paths under /odata/ are OData's. Give ${config.owner} another.`);
    const route = `${method} ${url.replace(/(?<=.)\/$/, '')}`;
    const other = owners.get(route);
    if (other !== undefined)
      throw new DbeditError(
        'invalid',
        `${route} is the path of both ${other} and ${config.owner}. Change one of them.`,
      );
    owners.set(route, config.owner);
  });
}
