import { duration } from '../settings/duration.ts';
import { choice, flag, section, text, wholeNumber } from '../settings/fields.ts';
import { redisConfiguration } from './redis-configuration.ts';

const expiry = duration
  .refine((ms) => ms > 0, { error: 'must be longer than zero' })
  .nullable()
  .default(null);

export const CACHE_KEYS = {
  CacheOptions: section({
    Enabled: flag(false),
    Type: choice(['Memory', 'Redis', 'Hybrid']).default('Memory'),
    MemoryCachePruneIntervalSeconds: wholeNumber(1, 86_400).default(60),
    MemoryCacheMaximumBytes: wholeNumber(1).default(128 * 2 ** 20),
    RedisConfiguration: redisConfiguration.prefault('localhost:6379,connectTimeout=10000'),
    MaxCacheableRows: wholeNumber().nullable().default(1000),
    UseHashedCacheKeys: flag(false),
    HashKeyThreshold: wholeNumber().default(256),
    InvalidateCacheSuffix: text
      .regex(/^\/?(?:[\w~-][\w.~-]*\/?)?$/, { error: 'must be one step of a path, such as "invalidate"' })
      .transform((suffix) => suffix.replaceAll('/', '') || null)
      .nullable()
      .default(null),
    HybridCacheUseRedisBackend: flag(false),
    HybridCacheMaximumKeyLength: wholeNumber(1).default(1024),
    HybridCacheMaximumPayloadBytes: wholeNumber(1, 2 ** 28).default(2 ** 20),
    HybridCacheDefaultExpiration: expiry,
    HybridCacheLocalCacheExpiration: expiry,
  }),
};
