import { Keys } from './auth/keys.ts';
import { SignIns } from './auth/sign-ins.ts';
import { sharedRedis } from './cache/redis.ts';
import { bindingsOf } from './host/bindings.ts';
import { Exposure } from './host/exposure.ts';
import { createApp, listen, type Server } from './host/host.ts';
import { withoutSecrets } from './log.ts';
import { mountRest } from './rest/mount.ts';
import type { Site } from './site.ts';

export type ServeOptions = Omit<Site, 'app' | 'keys' | 'signIns' | 'exposure'> & { port?: number };

export async function serve({ port, ...options }: ServeOptions): Promise<Server> {
  const { settings } = options;
  const log = withoutSecrets(options.log, [settings, options.database?.secrets]);
  const bindings = await bindingsOf(settings, options.folder, port);
  const site: Site = {
    ...options,
    log,
    app: createApp(settings, log),
    keys: new Keys(settings, log),
    signIns: new SignIns(settings),
    exposure: new Exposure(settings, bindings),
  };
  try {
    site.signIns.countIn(await sharedRedis(site));
    await mountRest(site);
    site.exposure.check(log);
    return await listen(site.app, bindings, settings, log);
  } catch (error) {
    await site.app.close();
    throw error;
  }
}
