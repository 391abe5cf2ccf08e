import { Keys } from './auth/keys.ts';
import { mountRefresh } from './auth/schemes/refresh.ts';
import { Schemes } from './auth/schemes/schemes.ts';
import { SignIns } from './auth/sign-ins.ts';
import { sharedRedis } from './cache/shared-redis.ts';
import { mountDescriptions } from './describe/describe.ts';
import { bindingsOf } from './host/bindings.ts';
import { Exposure } from './host/exposure.ts';
import { createApp, listen, type Server } from './host/host.ts';
import { mountStaticFiles } from './host/static-files.ts';
import { withoutSecrets } from './log.ts';
import { mountOData } from './odata/mount.ts';
import { mountRest } from './rest/mount.ts';
import { refuseSharedPaths } from './route-owners.ts';
import type { Site } from './site.ts';

export type SiteOptions = Omit<Site, 'app' | 'keys' | 'schemes' | 'signIns' | 'exposure'> & { port?: number };

export async function serve({ port, ...options }: SiteOptions): Promise<Server> {
  const { settings } = options;
  const log = withoutSecrets(options.log, [settings, options.database?.secrets]);
  const bindings = await bindingsOf(settings, options.folder, port);
  const keys = new Keys(settings, log);
  const site: Site = {
    ...options,
    log,
    app: createApp(settings, log),
    keys,
    schemes: new Schemes(settings, keys),
    signIns: new SignIns(settings),
    exposure: new Exposure(settings, bindings),
  };
  try {
    site.signIns.countIn(await sharedRedis(site));
    const announceOData = await mountOData(site);
    const hasOData = announceOData !== null;
    refuseSharedPaths(site.app, hasOData);
    const writeDescriptions = mountDescriptions(site, await mountRest(site, hasOData));
    mountRefresh(site);
    await mountStaticFiles(site);
    site.exposure.check(log);
    const server = await listen(site.app, bindings, settings, log);
    announceOData?.(server.url);
    writeDescriptions(server.url);
    return server;
  } catch (error) {
    await site.app.close();
    throw error;
  }
}
