import type { Site } from '../site.ts';
import { SharedRedis } from './redis.ts';

const opened = new WeakMap<object, Promise<SharedRedis>>();

/** The server's one link, closed with it; `undefined` unless `CacheOptions` uses Redis. Call it while mounting. */
export async function sharedRedis({ app, settings, log }: Site): Promise<SharedRedis | undefined> {
  const { Enabled, Type, HybridCacheUseRedisBackend, RedisConfiguration } = settings.CacheOptions;
  if (!Enabled || !(Type === 'Redis' || (Type === 'Hybrid' && HybridCacheUseRedisBackend))) return undefined;
  const known = opened.get(app.server);
  if (known) return known;
  const opening = SharedRedis.open(RedisConfiguration, log);
  opened.set(app.server, opening);
  app.addHook('onClose', async () => (await opening.catch(() => undefined))?.close());
  return opening;
}
