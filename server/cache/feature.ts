import { Readable } from 'node:stream';
import { DbeditError } from '../../common/errors.ts';
import { annotated, has } from '../rest/annotations/lookup.ts';
import type { Endpoint, Parameter } from '../rest/endpoint.ts';
import type { Feature, Handler, RestServices, Stage } from '../rest/feature.ts';
import { parameterNamed } from '../rest/parameter-named.ts';
import { DURATION_ADVICE, parseDuration } from '../settings/duration.ts';
import type { Site } from '../site.ts';
import { Cache } from './cache.ts';
import { capture } from './entry.ts';
import { digest, keyMaker } from './keys.ts';
import { MemoryStore } from './memory-store.ts';
import { sharedRedis } from './shared-redis.ts';

const EXPIRY = ['cache_expires', 'cache_expires_in'];
const MOST_ENTRY_BYTES = 16 * 2 ** 20;
const LONGEST_PLAIN_KEY = 4096;

/** `undefined` where all of them are meant. */
function keyParameters(endpoint: Endpoint): Parameter[] | undefined {
  const names = annotated(endpoint, ['cached']).flatMap(({ text }) => text.split(/[\s,]+/).filter(Boolean));
  if (names.length === 0) return undefined;
  return names.map((name) => {
    const parameter = parameterNamed(endpoint.parameters, name);
    if (!parameter) throw new DbeditError('invalid', `@cached names ${name}, which is not one of its parameters.`);
    return parameter;
  });
}

function lifeOf(endpoint: Endpoint): number | undefined {
  const line = annotated(endpoint, EXPIRY).at(-1);
  if (!line) return undefined;
  const lifeMs = parseDuration(line.text);
  if (!lifeMs) throw new DbeditError('invalid', `@${line.name} ${DURATION_ADVICE}.`);
  return lifeMs;
}

function obstacleOf({ returns }: Endpoint, stages: readonly Stage[]): string | undefined {
  const answer = stages.findLast((stage) => stage.answer)?.answer;
  if (answer === 'login' || answer === 'logout') return 'it signs users in or out';
  return returns.kind === 'void' && answer !== 'relayed' ? 'it returns nothing' : undefined;
}

async function openCache(site: Site): Promise<Cache> {
  const options = site.settings.CacheOptions;
  const memory =
    options.Type === 'Redis'
      ? undefined
      : new MemoryStore(options.MemoryCacheMaximumBytes, options.MemoryCachePruneIntervalSeconds * 1000);
  site.app.addHook('onClose', async () => memory?.close());
  const memoryLifeMs = options.Type === 'Hybrid' ? options.HybridCacheLocalCacheExpiration : null;
  return Cache.open(memory, memoryLifeMs ?? Infinity, await sharedRedis(site));
}

export async function cacheFeature(site: Site, services: RestServices): Promise<Feature> {
  const { settings, log } = site;
  const options = settings.CacheOptions;
  const cache = options.Enabled ? await openCache(site) : undefined;
  const isHybrid = options.Type === 'Hybrid';
  const limits = {
    rows: options.MaxCacheableRows,
    bytes: isHybrid ? options.HybridCacheMaximumPayloadBytes : MOST_ENTRY_BYTES,
  };
  const longestKey = isHybrid ? options.HybridCacheMaximumKeyLength : Infinity;
  const longestPlain = Math.min(options.UseHashedCacheKeys ? options.HashKeyThreshold : Infinity, LONGEST_PLAIN_KEY);

  // Headers keep askers apart, but an invalidation cannot be expected to repeat them.
  const headersParameter =
    settings.NpgsqlRest.RequestHeadersMode === 'Parameter' && settings.NpgsqlRest.RequestHeadersParameterName;

  function stage(endpoint: Endpoint): Stage | undefined {
    const pass = (why: string): undefined => void log.warn(`${endpoint.label} is not cached, since ${why}.`);
    // A table's comment speaks for all its operations, and a write has to reach the database.
    if (!has(endpoint, ['cached', ...EXPIRY]) || (endpoint.operation ?? 'select') !== 'select') return undefined;
    if (!has(endpoint, ['cached'])) return pass('it has @cache_expires without @cached');
    const named = keyParameters(endpoint);
    const lifeMs = lifeOf(endpoint) ?? (isHybrid ? options.HybridCacheDefaultExpiration : null) ?? Infinity;
    if (!cache) return pass('CacheOptions.Enabled is false');

    const wrap = (next: Handler, stages: readonly Stage[]): Handler => {
      const relays = stages.some((other) => other.relays);
      const obstacle = obstacleOf(endpoint, stages);
      if (obstacle) pass(obstacle);
      const keyOf = keyMaker(
        {
          scope: digest([settings.ApplicationName, services.origin]).slice(0, 32),
          version: digest([endpoint, settings.NpgsqlRest]),
          parameters: named ?? endpoint.parameters.filter(({ name }) => name !== headersParameter),
          wholeRequest: relays && !named,
          longestPlain,
        },
        endpoint,
        stages,
      );
      return async (call) => {
        const key = keyOf(call);
        if (call.suffix !== undefined) {
          const body = JSON.stringify({ invalidated: await cache.invalidate(key.question) });
          return { status: 200, headers: { 'content-type': 'application/json', 'cache-control': 'no-store' }, body };
        }
        if (obstacle || key.question.length > longestKey || call.request.body instanceof Readable) return next(call);
        const signal = (): AbortSignal => call.request.signal();
        return cache.answer({ key, lifeMs, signal, run: async () => capture(await next(call), limits) });
      };
    };
    return { wrap, suffixes: options.InvalidateCacheSuffix === null ? [] : [options.InvalidateCacheSuffix] };
  }

  return { annotations: ['cached', ...EXPIRY], stage };
}
